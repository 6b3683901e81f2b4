package io.fanstore.http;

import io.fanstore.api.admin.StatusPage;
import java.io.IOException;
import java.util.List;

/** The page of a server that is listening, as the command {@code link} asks for it. */
final class ServedPage implements StatusPage {
    private final WebServer server;
    private final Token token;
    private final ServerWarnings warnings;

    ServedPage(WebServer server, Token token, ServerWarnings warnings) {
        this.server = server;
        this.token = token;
        this.warnings = warnings;
    }

    @Override
    public String link() throws IOException {
        return token.signInLink(server.address());
    }

    @Override
    public List<String> warnings() {
        return warnings.current();
    }
}
