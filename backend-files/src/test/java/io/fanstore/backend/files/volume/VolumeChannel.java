package io.fanstore.backend.files.volume;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.util.Arrays;

/** An open file or folder of a {@link Volume}. A write that fails has written half of its bytes. */
final class VolumeChannel extends FileChannel {

    private final Volume volume;
    private final Volume.Node node;
    private int position;

    VolumeChannel(Volume volume, Volume.Node node, boolean append) {
        this.volume = volume;
        this.node = node;
        this.position = append ? node.bytes.length : 0;
    }

    @Override
    public int read(ByteBuffer target) {
        synchronized (volume) {
            int count = Math.min(target.remaining(), node.bytes.length - position);
            target.put(node.bytes, position, count);
            position += count;
            return count == 0 && target.hasRemaining() ? -1 : count;
        }
    }

    @Override
    public int write(ByteBuffer source) throws IOException {
        synchronized (volume) {
            int count = source.remaining() / 2;
            try {
                volume.step();
                count = source.remaining();
                return count;
            } finally {
                byte[] bytes = Arrays.copyOf(node.bytes, Math.max(node.bytes.length, position + count));
                source.get(bytes, position, count);
                position += count;
                volume.write(node, bytes);
            }
        }
    }

    @Override
    public void force(boolean metadata) throws IOException {
        synchronized (volume) {
            if (node.isFolder && volume.folderSyncFailure != null) {
                throw new IOException(volume.folderSyncFailure);
            }
            volume.step();
            volume.sync(node);
        }
    }

    @Override
    public FileChannel truncate(long size) throws IOException {
        synchronized (volume) {
            volume.step();
            volume.write(node, Arrays.copyOf(node.bytes, (int) size));
            position = Math.min(position, (int) size);
            return this;
        }
    }

    @Override
    public long size() {
        return node.bytes.length;
    }

    @Override
    public long position() {
        return position;
    }

    @Override
    public FileChannel position(long position) {
        this.position = (int) position;
        return this;
    }

    @Override
    public FileLock tryLock(long from, long size, boolean shared) throws IOException {
        if (volume.lockFailure != null) {
            throw new IOException(volume.lockFailure);
        }
        return new FileLock(this, from, size, shared) {
            @Override
            public boolean isValid() {
                return true;
            }

            @Override
            public void release() {}
        };
    }

    @Override
    protected void implCloseChannel() {}

    @Override
    public FileLock lock(long from, long size, boolean shared) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long read(ByteBuffer[] targets, int offset, int length) {
        throw new UnsupportedOperationException();
    }

    @Override
    public int read(ByteBuffer target, long at) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long write(ByteBuffer[] sources, int offset, int length) {
        throw new UnsupportedOperationException();
    }

    @Override
    public int write(ByteBuffer source, long at) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long transferTo(long at, long count, WritableByteChannel target) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long transferFrom(ReadableByteChannel source, long at, long count) {
        throw new UnsupportedOperationException();
    }

    @Override
    public MappedByteBuffer map(MapMode mode, long at, long size) {
        throw new UnsupportedOperationException();
    }
}
