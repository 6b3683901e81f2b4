package io.fanstore.backend.files.volume;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/**
 * A disk in memory that knows what has been synced, and fails on demand.
 *
 * <p>It promises what POSIX does and no more. A file's content lasts once the file is synced, and a name once its folder
 * is. Changes to different names may reach the disk in any order, and a rename reaches it whole or not at all.
 */
public final class Volume {

    /** A file or a folder. */
    public static final class Node {
        final boolean isFolder;
        public final Map<String, Node> names = new TreeMap<>();
        final Map<String, Node> syncedNames = new TreeMap<>();
        byte[] bytes = {};
        byte[] syncedBytes = {};
        long modified;

        Node(boolean isFolder) {
            this.isFolder = isFolder;
        }
    }

    public record Slot(Node folder, String name) {}

    /** Names that are set together, where null removes one. */
    private record Edit(Map<Slot, Node> slots) {}

    public final Node root = new Node(true);

    /** Whether every change is refused. */
    public volatile boolean readOnly;

    /** If not null, the message with which syncing a folder fails. */
    public volatile String folderSyncFailure;

    /** If not null, the message with which locking a file fails. */
    public volatile String lockFailure;

    /** What the file system says its separator is. Paths are spelled as on this machine all the same. */
    public volatile String separator = "/";

    private final List<Edit> unsynced = new ArrayList<>();
    private long clock;
    private long stepsLeft = Long.MAX_VALUE;
    private long failuresLeft;

    /** Lets some more changes through, and then fails a number of them. */
    public synchronized void failAfter(long steps, long failures) {
        stepsLeft = steps;
        failuresLeft = failures;
    }

    public synchronized void heal() {
        failAfter(Long.MAX_VALUE, 0);
    }

    /** Loses whatever was not synced, or some of it. A file may end up cut short or filled with NULs. */
    public synchronized void cutPower(Random random) {
        int percentKept = random.nextInt(3) * 40;
        for (Edit edit : List.copyOf(unsynced)) {
            if (random.nextInt(100) < percentKept) {
                persist(edit);
            }
        }
        unsynced.clear();
        revert(root, random);
        heal();
    }

    /** As {@link #cutPower}, and no name that was not synced survives. */
    public synchronized void cutPowerLosingAll() {
        unsynced.clear();
        cutPower(new Random(0));
    }

    /** Stands for one operation that changes the disk. */
    void step() throws IOException {
        checkWritable();
        if (stepsLeft-- <= 0 && failuresLeft-- > 0) {
            throw new IOException("No space left on device");
        }
    }

    void checkWritable() throws FileSystemException {
        if (readOnly) {
            throw new FileSystemException(null, null, "Read-only file system");
        }
    }

    public void set(Slot slot, Node node) {
        edit(Collections.singletonMap(slot, node));
    }

    void rename(Slot from, Slot to) {
        var slots = new HashMap<Slot, Node>();
        slots.put(from, null);
        slots.put(to, from.folder().names.get(from.name()));
        edit(slots);
    }

    void write(Node file, byte[] bytes) {
        file.bytes = bytes;
        file.modified = ++clock;
    }

    public void sync(Node node) {
        node.syncedBytes = node.bytes;
        for (Edit edit : List.copyOf(unsynced)) {
            if (edit.slots().keySet().stream().anyMatch(slot -> slot.folder().equals(node))) {
                persist(edit);
            }
        }
    }

    /** Returns a copy of a file or folder, all of it synced. */
    public Node copyOf(Node node) {
        var copy = new Node(node.isFolder);
        write(copy, node.bytes);
        copy.syncedBytes = node.bytes;
        node.names.forEach((name, child) -> copy.names.put(name, copyOf(child)));
        copy.syncedNames.putAll(copy.names);
        return copy;
    }

    private void edit(Map<Slot, Node> slots) {
        slots.forEach((slot, node) -> slot.folder().names.compute(slot.name(), (name, old) -> node));
        unsynced.add(new Edit(slots));
    }

    @SuppressWarnings("ReferenceEquality") // The same edit may be made twice.
    private void persist(Edit edit) {
        List<Edit> earlier = unsynced.stream().takeWhile(other -> other != edit).toList();
        if (earlier.size() < unsynced.size()) {
            earlier.stream()
                    .filter(other -> !Collections.disjoint(
                            other.slots().keySet(), edit.slots().keySet()))
                    .forEach(this::persist);
            edit.slots().forEach((slot, node) -> slot.folder().syncedNames.compute(slot.name(), (name, old) -> node));
            unsynced.removeIf(other -> other == edit);
        }
    }

    private void revert(Node node, Random random) {
        if (!Arrays.equals(node.bytes, node.syncedBytes)) {
            int kept = Math.min(node.syncedBytes.length, node.bytes.length);
            write(
                    node,
                    switch (random.nextInt(3)) {
                        case 0 -> node.syncedBytes;
                        case 1 -> Arrays.copyOf(node.bytes, kept + random.nextInt(node.bytes.length - kept + 1));
                        default -> Arrays.copyOf(node.syncedBytes, node.bytes.length);
                    });
            node.syncedBytes = node.bytes;
        }
        node.names.clear();
        node.names.putAll(node.syncedNames);
        node.names.values().forEach(child -> revert(child, random));
    }
}
