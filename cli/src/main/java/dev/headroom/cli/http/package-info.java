/** The JSON API and the live page. */
@NullMarked
package dev.headroom.cli.http;

import org.jspecify.annotations.NullMarked;
