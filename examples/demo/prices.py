from decimal import Decimal

import lrgen

grammar = lrgen.Grammar.from_string(r"""
    %skip /\s+/
    %drop-punctuation
    menu : (price % ",")+ ;    price : ITEM ":" COST ;
    ITEM = /[a-z]+/ ;          COST = /\d+\.\d\d/ ;
""")
actions = {"menu": lrgen.values.dict, "price": lrgen.values.pair, "ITEM": str, "COST": Decimal}
print(lrgen.Parser(grammar, actions=actions).parse("tea: 2.50, cake: 4.00"))
