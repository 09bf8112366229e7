#define _XOPEN_SOURCE 700
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include "harness.h"

#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

static int master;
static bool side_channel;
static uint8_t input[4096], output[4096];
static size_t input_used, input_length, output_length;
static uint64_t edges[8];
static size_t edge_count;

static int checked(int result, const char *what)
{
    if (result < 0) {
        perror(what);
        exit(1);
    }
    return result;
}

void harness_open(bool with_side_channel)
{
    struct termios settings;
    side_channel = with_side_channel;
    master = checked(posix_openpt(O_RDWR | O_NOCTTY), "posix_openpt");
    checked(grantpt(master), "grantpt");
    checked(unlockpt(master), "unlockpt");
    /* Held open, so that clients can come and go. */
    int slave = checked(open(ptsname(master), O_RDWR | O_NOCTTY), "open");
    checked(tcgetattr(slave, &settings), "tcgetattr");
    cfmakeraw(&settings);
    checked(tcsetattr(slave, TCSANOW, &settings), "tcsetattr");
    checked(fcntl(master, F_SETFL, O_NONBLOCK), "fcntl");
    puts(ptsname(master));
    fflush(stdout);
}

/* What nobody reads for a second is lost, as on a real line. */
static void flush_output(void)
{
    struct pollfd line = {master, POLLOUT, 0};
    for (size_t sent = 0; sent < output_length && poll(&line, 1, 1000) > 0;) {
        ssize_t count = write(master, output + sent, output_length - sent);
        sent = count < 0 ? output_length : sent + (size_t)count;
    }
    output_length = 0;
}

bool harness_has_input(void) { return input_used < input_length; }

int harness_read(void) { return harness_has_input() ? input[input_used++] : -1; }

void harness_write(uint8_t byte)
{
    output[output_length++] = byte;
    if (output_length == sizeof output) {
        flush_output();
    }
}

void harness_wait(int milliseconds)
{
    struct pollfd sources[] = {{harness_has_input() ? -1 : master, POLLIN, 0}, {side_channel ? STDIN_FILENO : -1, POLLIN, 0}};
    flush_output();
    poll(sources, 2, milliseconds);
    if (sources[1].revents) {
        exit(0);
    }
    if (sources[0].revents) {
        ssize_t count = read(master, input, sizeof input);
        input_used = 0;
        input_length = count > 0 ? (size_t)count : 0;
    }
}

uint64_t harness_real_micros(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

void harness_event(char kind, uint64_t time_us, const uint8_t *pattern, size_t bytes)
{
    char reply[200];
    if (!side_channel) {
        return;
    }
    printf("%c %llu ", kind, (unsigned long long)time_us);
    for (size_t i = 0; i < bytes; i++) {
        putchar("0123456789abcdef"[pattern[i] >> 4]);
        putchar("0123456789abcdef"[pattern[i] & 15]);
    }
    putchar('\n');
    fflush(stdout);
    if (!fgets(reply, sizeof reply, stdin)) {
        exit(0);
    }
    for (char *delay = strtok(reply, " \r\n"); delay && edge_count < sizeof edges / sizeof edges[0]; delay = strtok(NULL, " \r\n")) {
        edges[edge_count++] = time_us + strtoull(delay, NULL, 10);
    }
}

uint64_t harness_next_edge(void) { return edge_count ? edges[0] : NO_EDGE; }

void harness_drop_edge(void) { memmove(edges, edges + 1, --edge_count * sizeof edges[0]); }
