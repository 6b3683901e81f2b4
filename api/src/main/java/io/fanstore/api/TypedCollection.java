package io.fanstore.api;

import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A collection whose documents are Java records. Get one from {@link Storage#collection}; any thread may use it.
 *
 * <p>Each component of the record is a field of the document. Components may be text, numbers, booleans, enums, {@code UUID},
 * {@code BigDecimal}, the types of {@code java.time}, other records, and lists, sets, maps and {@code Optional}s of these.
 *
 * <p>A method that reads throws {@link RecordMismatchException} for a document that does not fit the type. A missing field is
 * null or an empty {@code Optional}, and does not fit a primitive. A field that the type does not have is passed over.
 *
 * @param <T> the Java record's type
 * @since 1.1
 */
@ProviderType
public interface TypedCollection<T extends Record> {
    /** Stores a value, replacing any that has the same key. */
    Commit put(String key, T value);

    /**
     * Stores a value if the condition holds.
     *
     * @throws ConditionFailedException if it does not
     */
    Commit put(String key, T value, Condition condition);

    /** Stores a value under a new key, as {@link Storage#insert} does, and returns the key. */
    String insert(T value);

    /** Reads a value. */
    Optional<T> get(String key);

    /** Reads the records that a query gives, as {@link Storage#find} does. */
    Stream<TypedRecord<T>> find(Query query);

    /**
     * Replaces a value with what a function makes of it, and returns that; or nothing if there is no such record. Fields of the
     * document that the type does not have stay, except inside a list that is changed.
     *
     * <p>If someone else writes the record meanwhile, the function is called again with their value. So no update is lost, and
     * the function should have no side effects.
     */
    Optional<T> update(String key, UnaryOperator<T> change);

    /** Returns the document that a value is stored as, for use in a {@link Batch}. */
    Document toDocument(T value);

    /** Reads the value of a record that came from {@link Storage}, such as one of a page or a scan. */
    T valueOf(StoredRecord record);
}
