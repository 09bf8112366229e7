/* Keywords, numbers and the CRC. Numbers are fixed-point, so that no floating-point library is needed. */
#include "rhs_internal.h"

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
static char upper(char c) { return is_lower(c) ? (char)(c - 'a' + 'A') : c; }

/* CRC-32 as in zlib, four bits at a time. Start from CRC_START, and invert the result. */
uint32_t rhs_crc(uint32_t crc, const uint8_t *bytes, uint32_t count)
{
    static ROM uint32_t table[16] = {
        0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
        0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C, 0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C,
    };
    while (count--) {
        crc ^= *bytes++;
        crc = (crc >> 4) ^ table[crc & 15];
        crc = (crc >> 4) ^ table[crc & 15];
    }
    return crc;
}

/* Each keyword must be given in its short form, which is its capitals, or in full. */
bool rhs_matches(const char *word, ROM char *pattern)
{
    bool in_tail = false;
    for (; *pattern; pattern++) {
        if (is_lower(*pattern) && !in_tail && (*word == ':' || *word == '?' || !*word)) {
            continue;
        }
        in_tail = is_lower(*pattern);
        if (upper(*word++) != upper(*pattern)) {
            return false;
        }
    }
    return !*word;
}

static const char *read_exponent(const char *text, int *exponent)
{
    int value = 0;
    bool negative = *text == '-';
    text += *text == '-' || *text == '+';
    if (!is_digit(*text)) {
        return NULL;
    }
    for (; is_digit(*text); text++) {
        value = value < 1000 ? 10 * value + (*text - '0') : value;
    }
    *exponent += negative ? -value : value;
    return text;
}

/* The parameter times 10^decimals, rounded. */
bool rhs_number(uint8_t parameter, uint8_t decimals, uint32_t least, uint32_t most, uint32_t *value)
{
    const char *text = rhs.parameters[parameter];
    uint64_t digits = 0;
    int exponent = decimals;
    bool negative = *text == '-', any = false, fraction = false;

    for (text += *text == '-' || *text == '+'; is_digit(*text) || (*text == '.' && !fraction); text++) {
        if (*text == '.') {
            fraction = true;
        } else if (digits < UINT64_C(1000000000000)) {
            digits = 10 * digits + (uint8_t)(*text - '0');
            exponent -= fraction;
            any = true;
        } else {
            exponent += !fraction;
        }
    }
    if (upper(*text) == 'E') {
        text = read_exponent(text + 1, &exponent);
    }
    if (!rhs_require(any && text && !*text, E_DATA_TYPE) || !rhs_require(!negative || !digits, E_RANGE)) {
        return false;
    }
    for (; exponent < 0 && digits; exponent++) {
        digits = (digits + (exponent == -1 ? 5 : 0)) / 10;
    }
    for (; exponent > 0 && digits && digits <= most; exponent--) {
        digits *= 10;
    }
    *value = (uint32_t)digits;
    return rhs_require(digits >= least && digits <= most, E_RANGE);
}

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
