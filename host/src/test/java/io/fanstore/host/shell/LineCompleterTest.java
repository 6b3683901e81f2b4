package io.fanstore.host.shell;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.host.shell.commands.Candidates;
import io.fanstore.host.shell.commands.QuotedWord;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LineCompleterTest {
    private static final List<String> PIECES =
            List.of("a", "b", " ", "'", "\"", "\\", "=", ":", "{", "}", "[", "-", "|", ";", ">", "$", "😀", "😁");

    private final Random random = new Random(1);

    @Test
    void whateverTabWritesIsReadBackAsTheKey() {
        for (int run = 0; run < 5_000; run++) {
            String key = text();
            // The first Tab stops at what two keys share, and the second finishes one of them.
            String line = tab(tab("get c ", key, key.substring(0, key.offsetByCodePoints(0, 1)) + text()), key);
            String whole = line.endsWith(" ") ? line : line + " ";

            assertThat(ShellLine.parse(whole + "}]").words())
                    .as(line)
                    .containsExactly("get", "c", QuotedWord.mark(key), "}]");
        }
    }

    private static String tab(String text, String... keys) {
        PartialLine line = PartialLine.parse(text);
        return line.words().size() > 2
                ? text
                : LineCompleter.extend(line, Candidates.of(Candidates.Kind.DATA, Stream.of(keys), line.word()), false)
                        .text();
    }

    private String text() {
        return random.ints(1 + random.nextInt(4), 0, PIECES.size())
                .mapToObj(PIECES::get)
                .collect(joining());
    }
}
