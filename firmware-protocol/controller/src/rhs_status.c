/* The error queue and the status registers. */
#include "rhs_internal.h"

static ROM struct {
    int16_t code;
    char text[24];
} messages[] = {
    {0, "No error"},
    {E_SYNTAX, "Syntax error"},
    {E_DATA_TYPE, "Data type error"},
    {E_TOO_MANY, "Parameter not allowed"},
    {E_MISSING, "Missing parameter"},
    {E_HEADER, "Undefined header"},
    {E_BLOCK, "Invalid block data"},
    {E_TRIGGER_IGNORED, "Trigger ignored"},
    {E_CONFLICT, "Settings conflict"},
    {E_RANGE, "Data out of range"},
    {E_ILLEGAL, "Illegal parameter value"},
    {E_OVERFLOW, "Queue overflow"},
    {E_OVERRUN, "Input buffer overrun"},
    {E_BLOCK_CRC, "Block CRC mismatch"},
    {E_BOOT, "Boot count differs"},
    {E_BIAS, "Above the bias limit"},
    {E_WATCHDOG, "Watchdog tripped"},
    {E_LIST_CRC, "List CRC mismatch"},
};

void rhs_report(int16_t code)
{
    rhs.events |= code / 100 == -1 ? 32 : code / 100 == -2 ? 16 : 8;
    if (rhs.error_count < COUNT_OF(rhs.errors)) {
        rhs.errors[rhs.error_count++] = code;
    } else {
        rhs.errors[COUNT_OF(rhs.errors) - 1] = E_OVERFLOW;
    }
}

/* Fails the present command unless the condition holds. After a fault of syntax nothing more of the message can be trusted. */
bool rhs_require(bool condition, int16_t code)
{
    if (!condition) {
        rhs_report(code);
        rhs.first_error = rhs.first_error ? rhs.first_error : code;
        rhs.abandoned |= code / 100 == -1 || code == E_OVERRUN;
    }
    return condition;
}

void rhs_reply_error(void)
{
    int16_t code = rhs.error_count ? rhs.errors[0] : 0;
    if (rhs.error_count) {
        memmove(rhs.errors, rhs.errors + 1, --rhs.error_count * sizeof rhs.errors[0]);
    }
    rhs_begin_reply();
    rhs_put_signed(code);
    rhs_put(',');
    rhs_put('"');
    for (uint8_t i = 0; i < COUNT_OF(messages); i++) {
        if (messages[i].code == code) {
            rhs_put_text(messages[i].text);
        }
    }
    rhs_put('"');
}

void rhs_reply_status(void)
{
    uint8_t status = (uint8_t)((rhs.error_count ? 4 : 0) | (rhs.events & rhs.event_mask ? 32 : 0));
    rhs_reply(status & rhs.request_mask ? status | 64u : status, 0);
}
