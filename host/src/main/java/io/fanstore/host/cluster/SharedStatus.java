package io.fanstore.host.cluster;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.BackendStatus.State;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.postgres.CopyTable;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Works out how a shared copy stands, from its row alone, so that every host says the same. */
record SharedStatus(CopyTable.Copy row) {
    /** Tells whether some host had its back end when it was last seen. If none had, the copy is absent. */
    boolean isPresent() {
        return row.holder().isPresent() || row.offers().stream().anyMatch(CopyTable.Offer::isPresent);
    }

    /** Tells whether it has a holder, or a host that is up is able to become that. */
    boolean canBeFollowed() {
        return row.holder().isPresent()
                || !hosts(offer -> offer.isPresent() && offer.isHostUp() && agrees(offer))
                        .isEmpty();
    }

    BackendStatus at(long head, Gaps gaps) {
        BackendStatus reported = CopyReport.of(row).status().at(head, gaps);
        if (!isPresent()) {
            return StatusReport.with(reported, State.ABSENT, whyNotFollowed());
        } else if (!row.used()) {
            return withDisagreements(reported, State.UNUSED, "");
        } else if (!canBeFollowed()) {
            return withDisagreements(reported, State.FAILING, whyNotFollowed());
        }
        boolean isOutOfDate = reported.state() == State.UNUSED
                || (reported.state() == State.IN_SYNC && row.holder().isEmpty());
        return withDisagreements(reported, isOutOfDate ? State.CATCHING_UP : reported.state(), reported.reason());
    }

    String whyNotFollowed() {
        List<String> able = hosts(offer -> offer.isPresent() && agrees(offer));
        if (!able.isEmpty()) {
            return "no host follows it: start " + String.join(" or ", able);
        }
        return isPresent()
                ? "no host has the settings that it is kept by: put those back, or run forget %s to go on with the new ones"
                        .formatted(row.name())
                : "no host has its bundle and settings: put them back on one, or run forget " + row.name();
    }

    private BackendStatus withDisagreements(BackendStatus status, State state, String reason) {
        Stream<String> disagreements = row.offers().stream()
                .filter(offer -> offer.isPresent() && !agrees(offer))
                .map(offer -> "%s does not follow it, because its settings differ from those of %s in %s"
                        .formatted(
                                offer.hostName(),
                                String.join(" and ", hosts(this::agrees)),
                                String.join(
                                        " and ",
                                        new CopySettings(offer.settings())
                                                .differencesFrom(new CopySettings(row.settings())))));
        return StatusReport.with(
                status,
                state,
                Stream.concat(Stream.of(reason).filter(text -> !text.isEmpty()), disagreements)
                        .collect(Collectors.joining("; ")));
    }

    private boolean agrees(CopyTable.Offer offer) {
        return offer.settings().equals(row.settings());
    }

    private List<String> hosts(Predicate<CopyTable.Offer> which) {
        return row.offers().stream()
                .filter(which)
                .map(CopyTable.Offer::hostName)
                .toList();
    }
}
