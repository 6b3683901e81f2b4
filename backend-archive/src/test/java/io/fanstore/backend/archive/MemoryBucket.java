package io.fanstore.backend.archive;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** A bucket in a map. It counts what it is asked, and can end its user at any request, as a kill would. */
final class MemoryBucket implements Bucket {
    /** No code of the archive catches it, and the connection is not used again. */
    static final class Killed extends Error {}

    final NavigableMap<String, byte[]> files = new TreeMap<>();
    long puts;
    long lists;
    long reads;
    long bytesWritten;
    int namesPerPage = 1000;
    /** Counts down before and after each change. At 0, the user is killed. */
    long stepsLeft = Long.MAX_VALUE;

    private byte[] seen;

    @Override
    public Optional<byte[]> readManifest() {
        seen = files.get(MANIFEST);
        return Optional.ofNullable(seen);
    }

    @Override
    public void replaceManifest(byte[] content) throws IOException {
        if (!Arrays.equals(seen, files.get(MANIFEST))) {
            throw changedMeanwhile();
        }
        write(MANIFEST, content);
        seen = content;
    }

    @Override
    public Optional<byte[]> read(String name) {
        reads++;
        return Optional.ofNullable(files.get(name));
    }

    @Override
    public void write(String name, byte[] content) {
        step();
        files.put(name, content);
        puts++;
        bytesWritten += content.length;
        step();
    }

    @Override
    public List<String> list(String folder, String after) {
        lists++;
        return list(folder).stream()
                .filter(name -> name.compareTo(after) > 0)
                .limit(namesPerPage)
                .toList();
    }

    List<String> list(String folder) {
        return files.keySet().stream().filter(name -> name.startsWith(folder)).toList();
    }

    @Override
    public void delete(String name) {
        step();
        files.remove(name);
    }

    @Override
    public String describe(String name) {
        return name;
    }

    @Override
    public void release() {}

    private void step() {
        if (--stepsLeft == 0) {
            throw new Killed();
        }
    }
}
