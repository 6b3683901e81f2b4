package io.fanstore.backend.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.backend.Moment;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TimelineTest {
    private final MemoryBucket bucket = new MemoryBucket();

    @Test
    void aLongHistoryComesInPages() throws IOException {
        int last = Timeline.PAGE + 1;
        List<Run> rounds = LongStream.rangeClosed(1, last)
                .mapToObj(time -> Run.at(time, 1, List.of()))
                .toList();
        Manifest empty = Manifest.empty();
        StoredFile times = Times.store(rounds, bucket, new Uploads(bucket, empty.header()));
        var generation = new Generation(
                Run.at(0, 5, List.of()),
                List.of(new Run(1, last, last, List.of(), Optional.of(times)), Run.at(last, 2, List.of())));
        var timeline = new Timeline(empty.with(generation, Optional.empty()), bucket);

        assertThat(timeline.history(0)).hasSize(Timeline.PAGE).startsWith(moment(0, 5), moment(1, 1));
        assertThat(timeline.history(Timeline.PAGE)).containsExactly(moment(last - 1, 1), moment(last, 3));
        assertThat(timeline.momentAt(7)).isEqualTo(moment(7, 1));
    }

    private static Moment moment(long time, long changes) {
        return new Moment(Instant.ofEpochMilli(time), changes);
    }
}
