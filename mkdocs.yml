site_name: lrgen
site_description: An LR and GLR parser generator for Python that explains its conflicts
site_dir: out/site
use_directory_urls: false

theme:
  name: material
  font: false # the site loads nothing from other hosts
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight
    - toc.follow
extra:
  generator: false
extra_css: [style.css]
extra_javascript: [search.js]

hooks: [scripts/mkdocs_hooks.py]
plugins:
  - search:
      separator: '[\s\-,:;!=\[\]()"`/.]+' # so that `parse_many` finds `Parser.parse_many`
markdown_extensions:
  - attr_list
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/first-parser.md
      - tutorials/conflicts.md
      - tutorials/lecture.md
      - tutorials/shift-first.md
  - Recipes:
      - recipes/lexing.md
      - recipes/values.md
      - recipes/typed-trees.md
      - recipes/errors.md
      - recipes/pictures.md
      - recipes/playground.md
      - recipes/standalone.md
      - recipes/checking.md
      - recipes/large-inputs.md
  - Coming from another tool:
      - Yacc, Bison and Flex: coming-from/yacc.md
      - Lark: coming-from/lark.md
      - ANTLR: coming-from/antlr.md
      - PLY and SLY: coming-from/ply.md
  - Reference:
      - reference/grammars.md
      - reference/lexer.md
      - reference/tables.md
      - reference/conflicts.md
      - reference/strategies.md
      - reference/files.md
      - reference/command-line.md
      - reference/api.md
      - glossary.md
      - performance.md
  - Natural language:
      - natural-language/tutorial.md
      - natural-language/charts.md
      - natural-language/features.md
      - natural-language/gramme.md
      - natural-language/finisher.md
      - natural-language/korean.md
      - natural-language/three-phase.md
  - Internals:
      - internals/architecture.md
      - internals/development.md
