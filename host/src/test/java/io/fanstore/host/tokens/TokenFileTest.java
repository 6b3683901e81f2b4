package io.fanstore.host.tokens;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.admin.NamedToken;
import io.fanstore.host.home.Home;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TokenFileTest {
    @TempDir
    Path home;

    private Path file;
    private TokenFile tokens;

    @BeforeEach
    void open() throws IOException {
        file = Files.createDirectory(home.resolve("etc")).resolve("http-tokens.json");
        tokens = new TokenFile(new Home(home));
    }

    @Test
    void onlyAHashIsKeptAndOnlyForTheOwner() throws IOException {
        String secret = tokens.add("app", true, Optional.of(List.of("b", "a", "b")));

        assertThat(secret).matches("fst_[0-9a-f]{64}");
        assertThat(Files.readString(file)).doesNotContain(secret.substring(4));
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertThat(new TokenFile(new Home(home)).find(secret).orElseThrow().collections())
                .contains(List.of("a", "b"));
        assertThat(tokens.find(secret + "0")).isEmpty();

        assertThat(tokens.remove("app")).isTrue();
        assertThat(tokens.find(secret)).isEmpty();
        assertThat(tokens.remove("app")).isFalse();
    }

    /** The sample is frozen: users have such files, so it must never be changed to suit the code. */
    @Test
    void aFileInFormat1IsReadAndWrittenAsItWas() throws IOException {
        Files.writeString(file, sample());

        assertThat(tokens.find("fst_sample-app"))
                .contains(new NamedToken(
                        "app", false, Optional.of(List.of("issues", "users")), Instant.parse("2026-12-21T03:50:00Z")));
        assertThat(tokens.find("fst_sample-monitor"))
                .contains(new NamedToken("monitor", true, Optional.empty(), Instant.parse("2026-12-21T03:51:00Z")));
        tokens.add("other", false, Optional.empty());
        tokens.remove("other");
        assertThat(file).hasContent(sample());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "format":1       | "format":2    | newer version
            readOnly         | readonly      | readOnly is missing
            "all"            | null          | collections is missing
            "issues","users" | ''            | needs at least one
            monitor          | app           | twice
            "sha256":"       | "sha256":"0   | 64 hex digits
            ]}               | ''            | cannot be read
            """)
    void aDamagedFileLetsNobodyInAndIsLeftAsItIs(String from, String to, String message) throws IOException {
        Files.writeString(file, sample());
        assertThat(tokens.find("fst_sample-app")).isPresent();
        Files.writeString(file, sample().replace(from, to));
        String damaged = Files.readString(file);

        assertThatThrownBy(() -> tokens.find("fst_sample-app")).hasMessageContainingAll(file.toString(), message);
        assertThatThrownBy(() -> tokens.add("new", false, Optional.empty())).hasMessageContaining(message);
        assertThat(file).hasContent(damaged);
    }

    @Test
    void aBadOrTakenNameIsRefused() {
        tokens.add("app", false, Optional.empty());

        assertThatThrownBy(() -> tokens.add("app", true, Optional.empty())).hasMessageContaining("already a token");
        assertThatThrownBy(() -> tokens.add("a b", true, Optional.empty())).hasMessageContaining("a token's name");
        assertThatThrownBy(() -> tokens.add("b", true, Optional.of(List.of("People"))))
                .hasMessageContaining("People");
        assertThat(tokens.list()).hasSize(1);
    }

    @Test
    void hostsThatAreLinkedToOneFileHaveTheSameTokensAtOnce(@TempDir Path other) throws IOException {
        String secret = tokens.add("app", false, Optional.empty());
        Path link = Files.createSymbolicLink(
                Files.createDirectory(other.resolve("etc")).resolve(file.getFileName()), file);
        assertThat(tokens.find(secret)).isPresent();

        assertThat(new TokenFile(new Home(other)).remove("app")).isTrue();

        assertThat(tokens.find(secret)).isEmpty();
        assertThat(link).isSymbolicLink();
    }

    @Test
    void tokensThatAreAddedTogetherAreAllKept() {
        IntStream.range(0, 8).parallel().forEach(i -> tokens.add("app" + i, false, Optional.empty()));

        assertThat(tokens.list()).hasSize(8);
    }

    private static String sample() throws IOException {
        try (InputStream in = TokenFileTest.class.getResourceAsStream("/tokens-format-1/http-tokens.json")) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
