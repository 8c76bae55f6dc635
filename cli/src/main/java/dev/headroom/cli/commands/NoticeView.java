package dev.headroom.cli.commands;

import dev.headroom.cli.console.IdText;
import dev.headroom.cli.console.Json;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.Result;
import dev.headroom.protocol.client.Notice;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Shows an owner's notices. */
public final class NoticeView {
    private static final String MUST_RESYNC = "notices were dropped, or changes lost: compare \"calls\" with the calls"
            + " that are up, hang up those that it lacks, and declare the rest with \"resync FILE\"";

    private NoticeView() {}

    /** One that has just come. */
    public static Result of(Notice notice) {
        Map<String, Object> json = Output.object("result", "notice");
        json.putAll(json(notice));
        return new Result(json, () -> text(notice));
    }

    public static Result mustResync() {
        return new Result(Output.object("result", "must-resync", "must_resync", true), () -> MUST_RESYNC);
    }

    static Result waiting(List<Notice> notices, boolean mustResync) {
        return new Result(
                Output.object(
                        "result",
                        "notices",
                        "notices",
                        Json.mapped(notices, NoticeView::json),
                        "must_resync",
                        mustResync),
                () -> (notices.isEmpty()
                                ? "no notices"
                                : notices.stream().map(NoticeView::text).collect(Collectors.joining("\n")))
                        + (mustResync ? "\n" + MUST_RESYNC : ""));
    }

    static Result cleared(List<Notice> notices, boolean mustResync) {
        return new Result(
                Output.object(
                        "result",
                        "cleared",
                        "cleared",
                        notices.size(),
                        "acknowledged",
                        Json.mapped(notices, NoticeView::json),
                        "must_resync",
                        mustResync),
                () -> notices.stream().map(notice -> text(notice) + "\n").collect(Collectors.joining()) + "cleared "
                        + notices.size() + (notices.size() == 1 ? " notice" : " notices")
                        + (mustResync ? "\n" + MUST_RESYNC : ""));
    }

    private static Map<String, Object> json(Notice notice) {
        return Output.object(
                "number", notice.number(),
                "call", IdText.json(notice.call()),
                "reason", notice.reason().label(),
                "link", notice.link(),
                "grace_ms", notice.graceMillis());
    }

    private static String text(Notice notice) {
        return "notice " + notice.number() + ": call " + IdText.format(notice.call()) + " "
                + notice.reason().label() + (notice.link() == null ? "" : " at " + notice.link())
                + (notice.graceMillis() == 0 ? "" : ", with " + notice.graceMillis() + " ms of grace left");
    }
}
