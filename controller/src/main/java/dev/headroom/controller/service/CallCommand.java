package dev.headroom.controller.service;

/** The requests that are answered with an outcome. */
public enum CallCommand {
    ADMIT,
    ASK,
    MODIFY,
    CONFIRM,
    RELEASE,
    DECLARE,
    RENEW
}
