package io.fanstore.http;

import io.fanstore.api.StorageException;
import io.fanstore.api.admin.NamedToken;
import io.fanstore.api.admin.Tokens;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Tokens in memory, each with its name for its secret. */
final class FakeTokens implements Tokens {
    volatile boolean damaged;

    private final Map<String, NamedToken> tokens = new ConcurrentHashMap<>();

    @Override
    public String add(String name, boolean readOnly, Optional<List<String>> collections) {
        tokens.put(name, new NamedToken(name, readOnly, collections, Instant.EPOCH));
        return name;
    }

    @Override
    public List<NamedToken> list() {
        return List.copyOf(tokens.values());
    }

    @Override
    public boolean remove(String name) {
        return tokens.remove(name) != null;
    }

    @Override
    public Optional<NamedToken> find(String secret) {
        if (damaged) {
            throw new StorageException("/srv/etc/http-tokens.json cannot be read");
        }
        return Optional.ofNullable(tokens.get(secret));
    }
}
