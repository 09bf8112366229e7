/* Writes replies, and keeps the CRC of what has been sent. */
#include "rhs_internal.h"

void rhs_put(uint8_t byte)
{
    rhs.sent_crc = rhs_crc(rhs.sent_crc, &byte, 1);
    board_write(byte);
}

void rhs_put_text(ROM char *text)
{
    while (*text) {
        rhs_put((uint8_t)*text++);
    }
}

void rhs_put_number(uint32_t value, uint8_t decimals)
{
    uint8_t digits[10], count = 0;
    do {
        digits[count++] = (uint8_t)('0' + value % 10);
        value /= 10;
    } while (value || count <= decimals);
    while (count) {
        if (count == decimals) {
            rhs_put('.');
        }
        rhs_put(digits[--count]);
    }
}

void rhs_put_signed(int16_t value)
{
    if (value < 0) {
        rhs_put('-');
    }
    rhs_put_number((uint32_t)(value < 0 ? -value : value), 0);
}

void rhs_put_field(uint32_t value, uint8_t decimals)
{
    rhs_put(',');
    rhs_put_number(value, decimals);
}

void rhs_begin_reply(void)
{
    if (rhs.replying) {
        rhs_put(';');
    }
    rhs.replying = true;
}

void rhs_reply(uint32_t value, uint8_t decimals)
{
    rhs_begin_reply();
    rhs_put_number(value, decimals);
}
