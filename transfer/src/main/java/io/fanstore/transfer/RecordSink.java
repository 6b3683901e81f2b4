package io.fanstore.transfer;

import io.fanstore.api.Document;
import java.io.IOException;

/** Receives what is read from a file. The file may yet be refused, so nothing should be made final before its end. */
public interface RecordSink {
    /** Takes the record that begins on a line. Keys may repeat: finding that out is left to the sink. */
    void accept(String key, Document document, long line) throws IOException;

    /** Hears of a guess that could be wrong, and of how to overrule it. */
    void notice(String message);
}
