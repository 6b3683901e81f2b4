package io.fanstore.host.shell.commands;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class JsonOutputTest {
    @Test
    void indentingChangesNoNumberAndUndoesNoEscape() throws IOException {
        Document document = Document.parse("{\"a\\u009b\":[1.10,1e400,{},[]],\"b\":{\"c\":\"é\\u001b\\u2028\\\"{\"}}");

        assertThat(JsonOutput.indented(document)).isEqualTo("""
                {
                  "a\\u009b": [
                    1.10,
                    1e400,
                    {},
                    []
                  ],
                  "b": {
                    "c": "é\\u001b\\u2028\\"{"
                  }
                }""");
    }
}
