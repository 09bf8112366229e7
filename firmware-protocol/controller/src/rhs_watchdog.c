/* The safe state, and the watchdog that returns to it when the host falls silent. */
#include "rhs_internal.h"

void rhs_go_safe(void)
{
    rhs_list_stop();
    rhs_show(NULL, board_micros());
}

void rhs_feed(void)
{
    rhs.fed_ms = board_millis();
    rhs.tripped = false;
}

void rhs_watchdog_poll(void)
{
    if (rhs.watchdog_ms && !rhs.tripped && board_millis() - rhs.fed_ms > rhs.watchdog_ms) {
        rhs.tripped = true;
        rhs_go_safe();
        rhs_report(E_WATCHDOG);
    }
}
