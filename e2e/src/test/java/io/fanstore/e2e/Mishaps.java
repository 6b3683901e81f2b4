package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** What disks and operators do to the files of a home whose host is stopped. */
final class Mishaps {
    /**
     * One page of the journal's file that is in use.
     *
     * @param owner the table or index that it belongs to
     * @param type {@code leaf}, {@code internal} or {@code overflow}
     */
    record Page(String owner, String type, long offset, int size) {}

    private Mishaps() {}

    /** Returns the journal's pages. Those of one table or index are in its own order: for records, oldest first. */
    static List<Page> journalPages(Path home) throws SQLException {
        var pages = new ArrayList<Page>();
        try (var sql = DriverManager.getConnection("jdbc:sqlite:" + database(home));
                var statement = sql.createStatement();
                var rows = statement.executeQuery(
                        "SELECT name, pagetype, (pageno - 1) * pgsize, pgsize FROM dbstat ORDER BY name, path")) {
            while (rows.next()) {
                pages.add(new Page(rows.getString(1), rows.getString(2), rows.getLong(3), rows.getInt(4)));
            }
        }
        return pages;
    }

    /** Returns the pages that hold records, oldest first. */
    static List<Page> recordPages(Path home) throws SQLException {
        return journalPages(home).stream()
                .filter(page -> page.owner().equals("records") && page.type().equals("leaf"))
                .toList();
    }

    static void damage(Path home, Page page) throws IOException {
        var garbage = new byte[page.size()];
        Arrays.fill(garbage, (byte) 0xFF);
        try (var file = new RandomAccessFile(database(home).toFile(), "rw")) {
            file.seek(page.offset());
            file.write(garbage);
        }
    }

    /** Damages a page in the middle of the records, after which the journal still opens and takes writes. */
    static void damageOldRecords(Path home) throws IOException, SQLException {
        List<Page> pages = recordPages(home);
        assertThat(pages).hasSizeGreaterThan(4);
        damage(home, pages.get(pages.size() / 2));
    }

    static void loseJournal(Path home) throws IOException {
        Site.delete(home.resolve("journal"));
    }

    /** Copies a folder, in place of any that is at the target. */
    static void copyFolder(Path source, Path target) throws IOException {
        if (Files.exists(target)) {
            Site.delete(target);
        }
        Files.createDirectories(target.getParent());
        try (Stream<Path> paths = Files.walk(source)) {
            for (Path path : paths.toList()) {
                Files.copy(path, target.resolve(source.relativize(path)));
            }
        }
    }

    private static Path database(Path home) {
        return home.resolve("journal/journal.db");
    }
}
