package io.fanstore.api;

/**
 * A record whose document has been read as a Java record.
 *
 * @param <T> the Java record's type
 * @param key its key in the collection
 * @param value its content
 * @param version see {@link StoredRecord#version}
 * @since 1.1
 */
public record TypedRecord<T>(String key, T value, long version) {}
