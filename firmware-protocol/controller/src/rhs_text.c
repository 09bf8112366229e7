/* Reads keywords and numbers. Numbers are fixed-point, so that no floating-point library is needed. */
#include "rhs_internal.h"

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
static char upper(char c) { return is_lower(c) ? (char)(c - 'a' + 'A') : c; }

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
