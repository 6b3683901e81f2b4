package ${package};

import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Connection;
import io.fanstore.backend.files.FileBackend;
import io.fanstore.backend.files.FileSettings;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Offers the back end to the host. {@link FileBackend} handles parts, atomic writes, the position and locking. */
@Component(
        service = Connection.class,
        configurationPid = "fanstore.backend.${backendType}",
        configurationPolicy = ConfigurationPolicy.OPTIONAL,
        property = Connection.TYPE + "=${backendType}")
@Designate(ocd = Backend.Settings.class, factory = true)
public final class Backend extends FileBackend {

    /** What etc/fanstore.backend.${backendType}.cfg may hold. The host reports any other setting as a mistake. */
    @ObjectClassDefinition(name = "Fanstore ${backendType} back end")
    interface Settings extends FileSettings {}

    @Activate
    public Backend(BundleContext context, Map<String, Object> properties) {
        super(new PartFormat(), PartFormat.EXTENSION, BackendSettings.of(properties, context::getProperty));
    }
}
