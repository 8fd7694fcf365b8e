// ANTLR's interpreters as a server: a request on each line, and a line of JSON for each answer.
//
//   load SECONDS GRAMMAR [LEXER]   read a grammar; it may use that much processor time in all
//   parse RULE TEXT                the tokens, and the tree or the first error
//
// Fields are separated by tabs, and are UTF-8 in hexadecimal. No code in a grammar is run, and
// every predicate is true.

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.*;
import java.lang.management.ManagementFactory;
import java.util.*;
import org.antlr.v4.Tool;
import org.antlr.v4.parse.ANTLRLexer;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.Transition;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.*;
import org.antlr.v4.tool.ast.GrammarRootAST;

public class Interpret {
    static volatile long deadline = Long.MAX_VALUE;
    static Grammar grammar;
    static LexerInterpreter lexer;
    static ParserInterpreter parser;

    static final BaseErrorListener STOP = new BaseErrorListener() {
        @Override
        public void syntaxError(Recognizer<?, ?> from, Object token, int line, int column,
                                String message, RecognitionException cause) {
            throw new ParseCancellationException(line + ":" + (column + 1) + ": " + message);
        }
    };

    public static void main(String[] arguments) throws InterruptedException {
        Thread server = new Thread(null, Interpret::serve, "server", 1 << 29);
        server.start();
        while (server.isAlive()) {
            if (ManagementFactory.getThreadMXBean().getThreadCpuTime(server.getId()) > deadline) {
                Runtime.getRuntime().halt(1);
            }
            server.join(200);
        }
    }

    static void serve() {
        new BufferedReader(new InputStreamReader(System.in, UTF_8)).lines().forEach(line -> {
            String[] fields = Arrays.stream(line.split("\t", -1))
                .map(field -> new String(HexFormat.of().parseHex(field), UTF_8))
                .toArray(String[]::new);
            Object answer;
            try {
                answer = fields[0].equals("load") ? load(fields) : parse(fields[1], fields[2]);
            } catch (Exception | VirtualMachineError failure) {
                answer = Map.of("failure", failure.toString());
            }
            System.out.println(json(answer, new StringBuilder()));
        });
    }

    static Object load(String[] fields) throws IOException {
        long now = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        deadline = now + Long.parseLong(fields[1]) * 1_000_000_000L;
        Grammar vocabulary = fields.length > 3 ? read(fields[3], null) : null;
        grammar = read(fields[2], vocabulary);
        lexer = (vocabulary == null ? grammar : vocabulary)
            .createLexerInterpreter(CharStreams.fromString(""));
        parser = likeGenerated(grammar.createParserInterpreter(new CommonTokenStream(lexer)));
        for (Recognizer<?, ?> recognizer : List.of(lexer, parser)) {
            recognizer.removeErrorListeners();
            recognizer.addErrorListener(STOP);
        }
        Map<String, String> labels = new TreeMap<>();
        for (Rule rule : grammar.rules.values()) {
            if (rule.getAltLabels() != null) {
                rule.getAltLabels().keySet().forEach(label -> labels.put(label, rule.name));
            }
        }
        return Map.of("rules", List.of(grammar.getRuleNames()), "labels", labels,
                      "code", hasCode(grammar) || vocabulary != null && hasCode(vocabulary));
    }

    // A generated parser matches EOF in a set, such as (';' | EOF). The interpreter alone does not.
    static ParserInterpreter likeGenerated(ParserInterpreter plain) {
        return new ParserInterpreter(plain.getGrammarFileName(), plain.getVocabulary(),
                                     List.of(plain.getRuleNames()), plain.getATN(),
                                     plain.getTokenStream()) {
            @Override
            public Token matchWildcard() {
                Transition edge = getATNState().transition(0);
                boolean inSet = edge.getSerializationType() == Transition.SET;
                return inSet && _input.LA(1) == Token.EOF ? match(Token.EOF) : super.matchWildcard();
            }
        };
    }

    static Grammar read(String path, Grammar vocabulary) throws IOException {
        List<String> errors = new ArrayList<>();
        Tool tool = new Tool(new String[] {"-encoding", "UTF-8"});
        tool.addListener(new ANTLRToolListener() {
            public void info(String message) {}
            public void warning(ANTLRMessage message) {}
            public void error(ANTLRMessage message) {
                errors.add(tool.errMgr.getMessageTemplate(message).render());
            }
        });
        GrammarRootAST root = tool.parseGrammar(path);
        if (!errors.isEmpty()) throw new IOException(errors.get(0));
        Grammar read = vocabulary == null ? tool.createGrammar(root) : new Grammar(tool, root) {
            @Override
            public void importTokensFromTokensFile() { importVocab(vocabulary); }
        };
        GrammarTransformPipeline.setGrammarPtr(read, root);
        read.fileName = path;
        tool.process(read, false);
        if (!errors.isEmpty()) throw new IOException(errors.get(0));
        return read;
    }

    static boolean hasCode(Grammar whole) {
        List<Grammar> parts = new ArrayList<>(List.of(whole));
        if (whole.getAllImportedGrammars() != null) parts.addAll(whole.getAllImportedGrammars());
        for (Grammar part : parts) {
            for (int n = 0; n < part.originalTokenStream.size(); n++) {
                int type = part.originalTokenStream.get(n).getType();
                if (type == ANTLRLexer.ACTION || type == ANTLRLexer.SEMPRED) return true;
            }
        }
        return false;
    }

    static Object parse(String rule, String text) {
        Map<String, Object> answer = new TreeMap<>();
        lexer.setInputStream(CharStreams.fromString(text));
        CommonTokenStream stream = new CommonTokenStream(lexer);
        try {
            stream.fill();
            List<Object> tokens = new ArrayList<>();
            for (Token token : stream.getTokens()) {
                if (token.getType() == Token.EOF) continue;
                String name = grammar.getVocabulary().getSymbolicName(token.getType());
                tokens.add(List.of(name == null || name.startsWith("T__") ? "" : name,
                                   token.getStartIndex(), token.getStopIndex() + 1,
                                   token.getChannel()));
            }
            answer.put("tokens", tokens);
            parser.setTokenStream(stream);
            parser.reset();
            List<Object> nodes = new ArrayList<>();
            preorder(parser.parse(grammar.getRule(rule).index), nodes);
            answer.put("tree", nodes);
            answer.put("whole", stream.LA(1) == Token.EOF);
        } catch (ParseCancellationException error) {
            answer.put("error", error.getMessage());
        }
        return answer;
    }

    // A rule is its name and then its children and ")". A token is its offset, and EOF is -1.
    static void preorder(ParseTree tree, List<Object> nodes) {
        if (tree instanceof TerminalNode leaf) {
            Token token = leaf.getSymbol();
            nodes.add(token.getType() == Token.EOF ? -1 : token.getStartIndex());
            return;
        }
        nodes.add(grammar.getRule(((RuleContext) tree).getRuleIndex()).name);
        for (int n = 0; n < tree.getChildCount(); n++) preorder(tree.getChild(n), nodes);
        nodes.add(")");
    }

    static StringBuilder json(Object value, StringBuilder out) {
        String comma = "";
        if (value instanceof String text) {
            out.append('"');
            for (char c : text.toCharArray()) {
                boolean plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
                out.append(plain ? String.valueOf(c) : String.format("\\u%04x", (int) c));
            }
            return out.append('"');
        }
        if (value instanceof List<?> items) {
            out.append('[');
            for (Object item : items) {
                json(item, out.append(comma));
                comma = ",";
            }
            return out.append(']');
        }
        if (value instanceof Map<?, ?> entries) {
            out.append('{');
            for (var entry : entries.entrySet()) {
                json(entry.getValue(), json(entry.getKey(), out.append(comma)).append(':'));
                comma = ",";
            }
            return out.append('}');
        }
        return out.append(value);
    }
}
