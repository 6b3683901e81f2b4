package io.fanstore.backend.archive;

import io.fanstore.api.backend.Connection;
import io.fanstore.testkit.ConnectionContract;
import java.nio.file.Path;
import java.util.Map;

class FolderContractTest extends ConnectionContract {
    @Override
    protected Connection open(Path directory) {
        return new ArchiveCopy(new ArchiveSettings(directory, Map.of()));
    }
}
