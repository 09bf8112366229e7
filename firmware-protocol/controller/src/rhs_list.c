/* Steps through a stored list between the bytes of other commands. */
#include "rhs_internal.h"

static enum { STOPPED, DUE, SETTLING, DWELLING } phase;
static uint16_t list_first, list_count;

/* When the present phase ends. While a trigger is awaited, when it may come at the earliest. */
static uint32_t due_us;

/* A timed event is waited for from this long before, so that a command begun just earlier cannot make it late. */
static uint32_t lead_us(void) { return rhs.by_timer ? rhs.config->shortest_dwell_us / 2 : 0; }

static int32_t time_left(void) { return (int32_t)(due_us - board_micros()); }

static void count_stray(void) { rhs.strays = (uint16_t)(rhs.strays + (rhs.strays < UINT16_MAX)); }

/* The timer keeps to its schedule and owns up to slips. A trigger's schedule starts from what really happened. */
static void begin_phase(uint32_t now_us, uint32_t length_us)
{
    if (!rhs.by_timer) {
        due_us = now_us;
    } else if (now_us - due_us > rhs.dwell_us / 16) {
        count_stray();
    }
    due_us += length_us;
}

static void end_step(void) { phase = ++rhs.steps == list_count ? STOPPED : DUE; }

static void take_edges(void)
{
    for (uint8_t edges = board_edges(); edges; edges--) {
        rhs_list_edge(false);
    }
}

uint8_t *rhs_slot(uint32_t index) { return rhs.list + index * rhs.pattern_bytes; }

bool rhs_list_running(void) { return phase != STOPPED; }

bool rhs_list_uses(uint32_t first, uint32_t count)
{
    return rhs_list_running() && first < (uint32_t)list_first + list_count && list_first < first + count;
}

void rhs_list_start(uint16_t first, uint16_t count)
{
    board_edges();
    list_first = first;
    list_count = count;
    rhs.steps = rhs.answers = rhs.strays = 0;
    due_us = board_micros() + lead_us();
    phase = DUE;
}

void rhs_list_stop(void) { phase = STOPPED; }

void rhs_list_edge(bool by_command)
{
    /* The wait for a trigger may outlast half the clock's range, so "too early" is bounded on both sides. */
    bool early = !by_command && time_left() > 0 && (uint32_t)time_left() <= rhs.dwell_us;
    if (phase != DWELLING || (rhs.by_timer ? by_command || rhs.steps || rhs.answers : early)) {
        count_stray();
        return;
    }
    rhs.answers++;
    if (!rhs.by_timer) {
        due_us = board_micros();
        end_step();
    }
}

uint32_t rhs_list_poll(void)
{
    take_edges();
    while (phase != STOPPED && (phase != DWELLING || rhs.by_timer)) {
        int32_t wait = time_left() - (int32_t)(phase == DWELLING && rhs.steps + 1 == list_count ? 0 : lead_us());
        if (wait > 0) {
            return (uint32_t)wait;
        }
        if (phase == DUE) {
            uint32_t latched_us = rhs_show(rhs_slot((uint32_t)list_first + rhs.steps), due_us);
            due_us += rhs.ramp_us;
            begin_phase(latched_us, rhs.settling_us);
            phase = SETTLING;
        } else if (phase == DWELLING) {
            end_step();
        } else if (rhs.by_timer && rhs.steps) {
            due_us += rhs.dwell_us;
            phase = DWELLING;
            return 0;
        } else {
            board_wait_until(due_us);
            take_edges();
            begin_phase(board_micros(), rhs.dwell_us);
            board_pulse();
            phase = DWELLING;
            return 0;
        }
    }
    return RHS_NEVER;
}
