package io.fanstore.http;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BudgetTest {
    private static final int MIB = 1 << 20;

    private final Budget budget = new Budget(4 * MIB, 1);
    private final Budget.Share first = budget.new Share();
    private final Budget.Share second = budget.new Share();

    @Test
    void aLargeBodyWaitsForRoomAndASmallOneNever() {
        assertThat(first.resize(4 * MIB)).isTrue();
        assertThat(second.resize(MIB)).isFalse();
        assertThat(second.resize(1000)).isTrue();

        first.resize(0);

        assertThat(second.resize(MIB)).isTrue();
    }

    @Test
    void aShareThatIsClosedHoldsNothingWhateverComesLate() {
        first.resize(4 * MIB);
        first.close();
        first.resize(4 * MIB);

        assertThat(second.resize(4 * MIB)).isTrue();
    }

    @Test
    void aBodyThatIsAloneMayExceedTheBudget() {
        assertThat(first.resize(5 * MIB)).isTrue();
        assertThat(second.resize(MIB)).isFalse();
    }
}
