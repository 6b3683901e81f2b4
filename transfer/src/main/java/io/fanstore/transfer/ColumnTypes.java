package io.fanstore.transfer;

import io.fanstore.api.DocumentBuilder;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The type of each column under {@code --typed}: that of all its filled cells, if they agree, and otherwise text. */
final class ColumnTypes {
    private static final Pattern JSON_NUMBER = Pattern.compile("-?(0|[1-9][0-9]*+)(\\.[0-9]++)?([eE][-+]?[0-9]++)?");

    private enum Type {
        NUMBER,
        BOOLEAN,
        TEXT
    }

    /** A column that has no filled cell is not in here, and stays text. */
    private final Map<Integer, Type> types = new HashMap<>();

    void see(TableRow row) {
        for (int column = 0; column < row.cells().size(); column++) {
            String cell = row.cell(column);
            if (!TableRow.isBlank(cell) && types.get(column) != Type.TEXT) {
                types.merge(column, typeOf(cell), (before, now) -> before == now ? now : Type.TEXT);
            }
        }
    }

    void write(int column, String cell, DocumentBuilder document) {
        Type type = types.getOrDefault(column, Type.TEXT);
        if (type == Type.TEXT) {
            document.text(cell);
        } else if (TableRow.isBlank(cell)) {
            document.nullValue();
        } else if (type == Type.NUMBER) {
            document.number(cell);
        } else {
            document.bool(Boolean.parseBoolean(cell));
        }
    }

    private static Type typeOf(String cell) {
        if (JSON_NUMBER.matcher(cell).matches()) {
            return Type.NUMBER;
        }
        String lower = cell.length() <= 5 ? cell.toLowerCase(Locale.ROOT) : "";
        return lower.equals("true") || lower.equals("false") ? Type.BOOLEAN : Type.TEXT;
    }
}
