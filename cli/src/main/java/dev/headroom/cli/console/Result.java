package dev.headroom.cli.console;

import java.util.Map;
import java.util.function.Supplier;

/** What a command has given: an object for JSON, and the same for people. */
public record Result(Map<String, Object> json, Supplier<String> text) {}
