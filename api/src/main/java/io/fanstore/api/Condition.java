package io.fanstore.api;

import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What must be true of a record for a change to it to be made. */
public final class Condition {

    /** Always holds. */
    public static final Condition NONE = new Condition(0, Long.MAX_VALUE, "to be anything");

    /** There is no such record yet. */
    public static final Condition ABSENT = new Condition(0, 0, "not to exist");

    /** The record exists, in any version. */
    public static final Condition PRESENT = new Condition(1, Long.MAX_VALUE, "to exist");

    private final long lowest;
    private final long highest;
    private final String expectation;

    private Condition(long lowest, long highest, String expectation) {
        this.lowest = lowest;
        this.highest = highest;
        this.expectation = expectation;
    }

    /** The record has this {@linkplain StoredRecord#version version}: nobody has written it since it was read. */
    public static Condition version(long version) {
        return version == 0 ? ABSENT : new Condition(version, version, "to have version " + version);
    }

    /** Tells whether this holds for a record of the given version, where 0 stands for no record. */
    public boolean holdsFor(long version) {
        return lowest <= version && version <= highest;
    }

    /** Returns the one version for which this holds, if there is only one. That is 0 for {@link #ABSENT}. */
    public OptionalLong exactVersion() {
        return lowest == highest ? OptionalLong.of(lowest) : OptionalLong.empty();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Condition that && lowest == that.lowest && highest == that.highest;
    }

    @Override
    public int hashCode() {
        return 31 * Long.hashCode(lowest) + Long.hashCode(highest);
    }

    @Override
    public String toString() {
        return expectation;
    }
}
