/* What the native build and the simavr runner share: a pseudo-terminal for the serial line, and a side channel for the pins.
 *
 * The first line on standard output is the terminal's path. With the side channel on, each event is then one line, with a time in
 * microseconds, and the firmware stands still until a line comes back on standard input:
 *   L time hex   a packed pattern is latched
 *   T time       the trigger output pulses; the reply lists the delays of the edges that come back on the trigger input
 *   B time, E time   a list begins or ends (native build only)
 * With it on, the program ends when standard input does. */
#ifndef HARNESS_H
#define HARNESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NO_EDGE UINT64_MAX

void harness_open(bool with_side_channel);

/* The next byte from the serial line, or -1. */
int harness_read(void);
bool harness_has_input(void);
void harness_write(uint8_t byte);

/* Sends what has been written, then waits until a byte comes or the time is up. */
void harness_wait(int milliseconds);

uint64_t harness_real_micros(void);
void harness_event(char kind, uint64_t time_us, const uint8_t *pattern, size_t bytes);

/* When the next edge reaches the trigger input. */
uint64_t harness_next_edge(void);
void harness_drop_edge(void);

#endif
