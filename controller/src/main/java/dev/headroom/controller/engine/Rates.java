package dev.headroom.controller.engine;

import dev.headroom.protocol.RateSetting;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each link at the rate that is left of its capacity, after what an operator has set and what reports of its load show. A
 * change comes into force in {@link #step}s, one link at a time; most take one. Changes allocate.
 */
public final class Rates {
    private final LiveCalls calls;
    private final Reservations reservations;

    // By link; a link at its configured capacity has no entry.
    private final NavigableMap<Integer, RateSetting> wanted = new TreeMap<>();
    private final NavigableMap<Integer, RateSetting> inForce = new TreeMap<>();
    private final NavigableMap<Integer, LoadReports> reports = new TreeMap<>();

    /** The links that have a change to come, in the order in which they get it. */
    private final Set<Integer> waiting = new LinkedHashSet<>();

    private @Nullable Resize resize;
    private boolean paused;

    /** No report goes stale before this. */
    private long staleAt = Long.MAX_VALUE;

    Rates(LiveCalls calls, Reservations reservations) {
        this.calls = calls;
        this.reservations = reservations;
    }

    /** What the link has, or is about to get. */
    public RateSetting setting(int link) {
        return wanted.getOrDefault(link, RateSetting.NONE);
    }

    /** The links whose setting is not {@link RateSetting#NONE}, rising. */
    public Set<Integer> changedLinks() {
        return Collections.unmodifiableSet(wanted.keySet());
    }

    /** The latest report, unless that is stale; else 0. */
    public long measuredBps(int link) {
        LoadReports latest = reports.get(link);
        return latest == null ? 0 : latest.latestBps();
    }

    /** For a link in force. A rate of the configured one or more gives the link all of that, also after a reload. */
    public void setCapacity(int link, long bps) {
        boolean whole =
                bps >= Math.round(reservations.links().load(link).configured().capacityBps());
        RateSetting old = setting(link);
        // The same rate again may have calls to shed, as after a resync or a reload.
        if (!whole || old.capacityBps() != RateSetting.CONFIGURED) {
            set(link, new RateSetting(whole ? RateSetting.CONFIGURED : bps, old.backgroundBps(), !whole));
        }
    }

    /** Takes a report of the mean rate of a link in force, since the report before. */
    public void report(int link, long bps) {
        LinkLoad load = reservations.links().load(link);
        LoadReports latest = reports.computeIfAbsent(link, any -> new LoadReports(calls.now));
        setBackground(link, latest.take(bps, calls.now, load, setting(link).backgroundBps()));
        staleAt = Math.min(staleAt, calls.now + load.policy().staleMillis());
    }

    /** Gives a link a setting as it is, such as one from a journal. */
    public void set(int link, RateSetting setting) {
        put(wanted, link, setting);
        waiting.add(link);
        calls.listener.onSetting(link);
    }

    /** For a recovery, before the engine has tables. */
    public void restore(int link, RateSetting setting) {
        put(wanted, link, setting);
        put(inForce, link, setting);
    }

    /** Ends a recovery: shedding goes on, and background traffic stays until reports say otherwise or it goes stale. */
    public void resume() {
        wanted.forEach((link, setting) -> {
            if (setting.shrinking()) {
                waiting.add(link);
            }
            if (setting.backgroundBps() > 0) {
                reports.put(link, new LoadReports(calls.now).resumed(setting.backgroundBps()));
            }
        });
        staleAt = reports.isEmpty() ? Long.MAX_VALUE : calls.now;
    }

    /** Whether a change of this link is not yet in force, or calls are still to be shed. */
    public boolean isChanging(int link) {
        return !waiting.isEmpty() && waiting.contains(link);
    }

    public boolean hasWork() {
        return calls.now >= staleAt || (!paused && !waiting.isEmpty());
    }

    public void step() {
        if (calls.now >= staleAt) {
            dropStaleReports();
        }
        if (paused || waiting.isEmpty()) {
            return;
        }
        int link = waiting.iterator().next();
        if (resize == null && reservations.links().find(link) != null) {
            resize = new Resize(calls, reservations, link, nextSetting(link));
        }
        if (resize != null && !resize.countSome()) {
            return;
        }
        RateSetting reached = resize == null ? setting(link) : resize.setting;
        put(inForce, link, reached);
        // There is no use in shedding for a capacity that has changed again.
        if (resize == null || reached.capacityBps() != setting(link).capacityBps() || resize.shedSome()) {
            finish(link, reached);
        }
    }

    /** Takes steps until every change is in force. */
    public void settle() {
        while (hasWork()) {
            step();
        }
    }

    /** All that {@link #restore} leaves out. {@link #readSettings} must come before the engine has tables, and {@link #readWork} after. */
    public void writeSettings(DataOutput out) throws IOException {
        out.writeInt(inForce.size());
        for (Map.Entry<Integer, RateSetting> entry : inForce.entrySet()) {
            out.writeInt(entry.getKey());
            entry.getValue().write(out);
        }
    }

    public void readSettings(DataInput in) throws IOException {
        inForce.clear();
        for (int left = in.readInt(); left > 0; left--) {
            inForce.put(in.readInt(), RateSetting.read(in));
        }
    }

    public void writeWork(DataOutput out) throws IOException {
        out.writeLong(staleAt);
        out.writeInt(reports.size());
        for (Map.Entry<Integer, LoadReports> entry : reports.entrySet()) {
            out.writeInt(entry.getKey());
            entry.getValue().write(out);
        }
        out.writeInt(waiting.size());
        for (int link : waiting) {
            out.writeInt(link);
        }
        out.writeBoolean(resize != null);
        if (resize != null) {
            out.writeInt(resize.link);
            resize.setting.write(out);
            resize.write(out);
        }
    }

    public void readWork(DataInput in) throws IOException {
        staleAt = in.readLong();
        reports.clear();
        for (int left = in.readInt(); left > 0; left--) {
            reports.put(in.readInt(), LoadReports.read(in));
        }
        waiting.clear();
        for (int left = in.readInt(); left > 0; left--) {
            waiting.add(in.readInt());
        }
        if (in.readBoolean()) {
            resize = new Resize(calls, reservations, in.readInt(), RateSetting.read(in));
            resize.read(in);
        }
    }

    /** While a handover counts the calls, the rates in force stay. A change that was under way starts over after it. */
    void pause(boolean isPaused) {
        paused = isPaused;
        resize = null;
        if (!paused && !reports.isEmpty()) {
            // The next tables may keep reports for less long.
            staleAt = calls.now;
        }
    }

    /** Gives a link of unused tables the rate in force, and returns whether that took any work. */
    boolean applyTo(Links links, int link) {
        LinkLoad load = links.find(link);
        LinkLoad resized = load == null ? null : Resize.resized(load, inForce.getOrDefault(link, RateSetting.NONE));
        if (resized != null) {
            links.replace(link, resized);
        }
        return resized != null;
    }

    /** Background traffic sheds no call, so a link that sheds goes by its capacity alone until that is done. */
    private RateSetting nextSetting(int link) {
        RateSetting setting = setting(link);
        return setting.shrinking() && reservations.links().load(link).policy().sheds()
                ? new RateSetting(setting.capacityBps(), 0, true)
                : setting;
    }

    private void finish(int link, RateSetting reached) {
        resize = null;
        waiting.remove(link);
        RateSetting now = setting(link);
        if (now.shrinking() && now.capacityBps() == reached.capacityBps() && reached.shrinking()) {
            put(wanted, link, new RateSetting(now.capacityBps(), now.backgroundBps(), false));
            calls.listener.onSetting(link);
        }
        if (!now.equals(reached)) {
            waiting.add(link);
        }
    }

    private void dropStaleReports() {
        staleAt = Long.MAX_VALUE;
        for (int link : List.copyOf(reports.keySet())) {
            LinkLoad load = reservations.links().find(link);
            long at = load == null
                    ? 0
                    : Objects.requireNonNull(reports.get(link)).reportedAt()
                            + load.policy().staleMillis();
            if (at > calls.now) {
                staleAt = Math.min(staleAt, at);
            } else {
                reports.remove(link);
                setBackground(link, 0);
            }
        }
    }

    private void setBackground(int link, long bps) {
        RateSetting old = setting(link);
        if (old.backgroundBps() != bps) {
            set(link, new RateSetting(old.capacityBps(), bps, old.shrinking()));
        }
    }

    private static void put(Map<Integer, RateSetting> settings, int link, RateSetting setting) {
        if (setting.equals(RateSetting.NONE)) {
            settings.remove(link);
        } else {
            settings.put(link, setting);
        }
    }
}
