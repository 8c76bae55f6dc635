package dev.headroom.controller.service;

import dev.headroom.controller.Requests;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.NoticesDecoder;
import java.util.SplittableRandom;

/** The simulation's changes of capacity, reports of load, and requests about notices. */
final class SideCommands {
    private final SplittableRandom random;
    private final Twins twins;
    private final ModelCheck check;
    private final boolean withModel;
    private final Requests requests = new Requests();

    SideCommands(SplittableRandom random, Twins twins, ModelCheck check, boolean withModel) {
        this.random = random;
        this.twins = twins;
        this.check = check;
        this.withModel = withModel;
    }

    /** {@code settle} lets the service finish its work. */
    void changeRate(long session, boolean isOperator, int link, Runnable settle) {
        LinkView view = twins.service.engine().link(check.idOf(link));
        if (!isOperator || view == null) {
            twins.request(session, requests.setCapacity(check.idOf(link), 0)).reply(new FaultDecoder());
        } else if (random.nextInt(3) == 0) {
            setCapacity(session, link, settle);
        } else {
            // Runs of high reports and of usual ones.
            long overMeanBps = check.model.now / 2000 % 3 == 0
                    ? random.nextLong(2_000_000, 40_000_000)
                    : random.nextLong(-500_000, 500_000);
            long bps = (long) Math.min(RandomTables.CAPACITY_BPS, Math.max(0, view.loadBps() + overMeanBps));
            check.rates.report(link, bps - view.loadBps(), check.model.now);
            twins.request(session, requests.reportLoad(check.idOf(link), bps));
        }
    }

    void takeNotices(long session, int owner) {
        long last = twins.service.state.notices.last(owner);
        long number = Math.max(0, last + 1 - random.nextInt(400));
        if (random.nextBoolean()) {
            boolean subscribe = random.nextInt(4) == 0;
            NoticesDecoder page = twins.request(session, requests.getNotices(number, subscribe))
                    .reply(new NoticesDecoder());
            long reached = withModel ? check.notices.check(owner, number, page) : 0;
            if (subscribe) {
                check.notices.subscribe(session, owner, reached);
            }
        } else {
            boolean taken = twins.request(session, requests.ackNotices(number)).replyIs(NoticesDecoder.TEMPLATE_ID);
            ReferenceModel.require(
                    taken == (number <= last) || check.model.space == JournalSpace.NONE,
                    "an acknowledgement has the wrong answer");
            check.notices.acknowledge(owner, taken ? number : 0);
        }
    }

    private void setCapacity(long session, int link, Runnable settle) {
        long whole = (long) RandomTables.CAPACITY_BPS;
        int kind = random.nextInt(20);
        long bps = kind < 1 ? 0 : kind < 2 ? whole + 1 : kind < 9 ? random.nextLong(whole / 3, whole) : whole;
        boolean allowed = bps <= whole && check.model.space != JournalSpace.NONE;
        boolean watched = allowed && bps > 0 && bps < whole && random.nextBoolean();
        if (watched) {
            settle.run();
        }
        if (!twins.service.isReady(session) || twins.service.engine().link(check.idOf(link)) == null) {
            return;
        }
        check.undisturbed = watched;
        if (allowed) {
            check.rates.setCapacity(link, bps);
        }
        twins.request(session, requests.setCapacity(check.idOf(link), bps));
        if (!allowed) {
            twins.outputs.reply(new FaultDecoder());
        }
        if (watched && withModel) {
            check.followRates();
            settle.run();
            check.requireShed(link);
        }
        check.undisturbed = false;
    }
}
