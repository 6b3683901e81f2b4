package io.fanstore.launcher;

import java.io.IOException;
import java.util.List;
import org.jline.reader.Buffer;
import org.jline.reader.LineReader;
import org.jline.reader.Widget;
import org.jline.utils.AttributedString;

/**
 * What Tab does in the shell: the host completes the line, and this shows the result.
 *
 * <p>JLine's own completion is not used. It replaces a word by one that is merely similar, and has other rules for quotes.
 */
final class TabKey implements Widget {

    private static final int GAP = 2;

    private final Connector connector;
    private final LineReader reader;

    TabKey(Connector connector, LineReader reader) {
        this.connector = connector;
        this.reader = reader;
    }

    /** Returns false, which rings the bell, if there is nothing to add or to list. */
    @Override
    public boolean apply() {
        Buffer buffer = reader.getBuffer();
        // The buffer has several lines after a paste.
        String before = buffer.upToCursor().substring(buffer.upToCursor().lastIndexOf('\n') + 1);
        String after = buffer.substring(buffer.cursor()).split("\n", 2)[0];
        List<String> answer = ask(before + after, before.length());
        if (answer.isEmpty() || answer.equals(List.of(before))) {
            return false;
        }
        buffer.backspace(before.codePointCount(0, before.length()));
        buffer.write(answer.get(0));
        if (answer.size() > 1) {
            reader.printAbove(columns(
                    answer.subList(1, answer.size()), reader.getTerminal().getWidth()));
        }
        return true;
    }

    private List<String> ask(String line, int cursor) {
        try {
            return connector
                    .ask(Host.Kind.SHELL, Frame.of(Frame.COMPLETE, List.of(Integer.toString(cursor), line)))
                    .completions();
        } catch (IOException runningTheCommandWillReportIt) {
            return List.of();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return List.of();
        }
    }

    private static String columns(List<String> choices, int screenWidth) {
        int width = choices.stream().mapToInt(TabKey::width).max().orElse(0) + GAP;
        int perRow = Math.max(1, screenWidth / width);
        var text = new StringBuilder();
        for (int i = 0; i < choices.size(); i++) {
            boolean endsRow = (i + 1) % perRow == 0 || i == choices.size() - 1;
            text.append(choices.get(i)).append(endsRow ? "\n" : " ".repeat(width - width(choices.get(i))));
        }
        return text.toString();
    }

    private static int width(String text) {
        return new AttributedString(text).columnLength();
    }
}
