/** Serves HTTP: its limits, its TLS, and the guard against web pages. What a request means is a site's matter. */
@NullMarked
package dev.headroom.controller.transport.http;

import org.jspecify.annotations.NullMarked;
