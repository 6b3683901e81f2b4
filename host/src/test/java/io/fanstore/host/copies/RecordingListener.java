package io.fanstore.host.copies;

import io.fanstore.api.admin.Finding;
import java.util.ArrayList;
import java.util.List;

record RecordingListener(List<String> losses, List<String> notices) implements Restore.Listener {
    RecordingListener() {
        this(new ArrayList<>(), new ArrayList<>());
    }

    @Override
    public void differs(Finding finding) {}

    @Override
    public void lost(String what) {
        losses.add(what);
    }

    @Override
    public void notice(String message) {
        notices.add(message);
    }
}
