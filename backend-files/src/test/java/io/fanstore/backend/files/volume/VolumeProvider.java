package io.fanstore.backend.files.volume;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessMode;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileTime;
import java.nio.file.spi.FileSystemProvider;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Lets {@link Files} and {@link FileChannel} work on a {@link Volume}, so that the code under test is what ships. */
public final class VolumeProvider extends FileSystemProvider {

    private final Volume volume;
    private final VolumePaths paths;

    public VolumeProvider(Volume volume) {
        this.volume = volume;
        this.paths = new VolumePaths(this, volume);
    }

    public Path path(String path) {
        return paths.getPath(path);
    }

    @Override
    public FileChannel newFileChannel(Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
            throws IOException {
        synchronized (volume) {
            if (options.contains(StandardOpenOption.WRITE) || options.contains(StandardOpenOption.APPEND)) {
                volume.checkWritable();
            }
            if (options.contains(StandardOpenOption.CREATE_NEW) && Files.exists(path)) {
                throw new FileAlreadyExistsException(path.toString());
            }
            if ((options.contains(StandardOpenOption.CREATE) || options.contains(StandardOpenOption.CREATE_NEW))
                    && Files.notExists(path)) {
                create(path, false);
            }
            var channel = new VolumeChannel(volume, node(path), options.contains(StandardOpenOption.APPEND));
            return options.contains(StandardOpenOption.TRUNCATE_EXISTING) ? channel.truncate(0) : channel;
        }
    }

    @Override
    public SeekableByteChannel newByteChannel(
            Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes) throws IOException {
        return newFileChannel(path, options);
    }

    @Override
    public DirectoryStream<Path> newDirectoryStream(Path folder, DirectoryStream.Filter<? super Path> filter)
            throws IOException {
        synchronized (volume) {
            List<Path> files =
                    node(folder).names.keySet().stream().map(folder::resolve).toList();
            return new DirectoryStream<>() {
                @Override
                public Iterator<Path> iterator() {
                    return files.iterator();
                }

                @Override
                public void close() {}
            };
        }
    }

    @Override
    public void createDirectory(Path folder, FileAttribute<?>... attributes) throws IOException {
        synchronized (volume) {
            if (Files.exists(folder)) {
                throw new FileAlreadyExistsException(folder.toString());
            }
            create(folder, true);
        }
    }

    @Override
    public void delete(Path path) throws IOException {
        synchronized (volume) {
            node(path);
            volume.step();
            volume.set(slot(path), null);
        }
    }

    @Override
    public void move(Path from, Path to, CopyOption... options) throws IOException {
        synchronized (volume) {
            node(from);
            volume.step();
            volume.rename(slot(from), slot(to));
        }
    }

    @Override
    public void checkAccess(Path path, AccessMode... modes) throws IOException {
        node(path);
    }

    @Override
    public <A extends BasicFileAttributes> A readAttributes(Path path, Class<A> type, LinkOption... options)
            throws IOException {
        Volume.Node node = node(path);
        Map<String, Object> answers = Map.of(
                "isDirectory",
                node.isFolder,
                "isRegularFile",
                !node.isFolder,
                "fileKey",
                node,
                "size",
                (long) node.bytes.length,
                "lastModifiedTime",
                FileTime.fromMillis(node.modified));
        return type.cast(Proxy.newProxyInstance(
                null, new Class<?>[] {type}, (self, method, arguments) -> answers.get(method.getName())));
    }

    private void create(Path path, boolean isFolder) throws IOException {
        Volume.Slot slot = slot(path);
        volume.step();
        volume.set(slot, new Volume.Node(isFolder));
    }

    private Volume.Slot slot(Path path) throws IOException {
        return new Volume.Slot(node(path.getParent()), path.getFileName().toString());
    }

    private Volume.Node node(Path path) throws IOException {
        synchronized (volume) {
            Volume.Node node = path.getParent() == null
                    ? volume.root
                    : node(path.getParent()).names.get(path.getFileName().toString());
            if (node == null) {
                throw new NoSuchFileException(path.toString());
            }
            return node;
        }
    }

    @Override
    public String getScheme() {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileSystem newFileSystem(URI uri, Map<String, ?> settings) {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileSystem getFileSystem(URI uri) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Path getPath(URI uri) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void copy(Path from, Path to, CopyOption... options) {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean isSameFile(Path one, Path other) {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean isHidden(Path path) {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileStore getFileStore(Path path) {
        throw new UnsupportedOperationException();
    }

    @Override
    public <V extends FileAttributeView> V getFileAttributeView(Path path, Class<V> type, LinkOption... options) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Map<String, Object> readAttributes(Path path, String names, LinkOption... options) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void setAttribute(Path path, String name, Object value, LinkOption... options) {
        throw new UnsupportedOperationException();
    }
}
