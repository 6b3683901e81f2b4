package io.fanstore.host;

import io.fanstore.api.RecordId;
import io.fanstore.host.query.Indexes;
import io.fanstore.host.store.LocalStorage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.osgi.service.component.ComponentConstants;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;

/** Passes the settings in {@code fanstore.index.cfg} to the store's indexes. Without that file it is never loaded. */
@Component(immediate = true, configurationPid = "fanstore.index", configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class IndexComponent {
    private final Indexes indexes;

    @Activate
    public IndexComponent(@Reference LocalStorage storage, Map<String, Object> settings) {
        this.indexes = storage.indexes();
        configure(settings);
    }

    /** The framework's own properties have dots in their names, which no collection has. */
    @Modified
    void configure(Map<String, Object> settings) {
        var wanted = new HashMap<String, List<String>>();
        settings.forEach((name, value) -> {
            if (RecordId.isCollection(name)) {
                wanted.put(
                        name,
                        Stream.of(value.toString().split(",", -1))
                                .map(String::strip)
                                .filter(field -> !field.isEmpty())
                                .toList());
            }
        });
        indexes.configure(wanted);
    }

    @Deactivate
    void deactivate(int reason) {
        if (reason == ComponentConstants.DEACTIVATION_REASON_CONFIGURATION_DELETED) {
            indexes.configure(Map.of());
        }
        indexes.close();
    }
}
