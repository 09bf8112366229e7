/* Reads messages a byte at a time. Only the text of one command is buffered; a block goes straight to its place. */
#include "rhs_internal.h"

#define LONGEST_GAP_MS 250
#define CRC_BYTES 4

static enum { TEXT, BLOCK_WIDTH, BLOCK_LENGTH, PAYLOAD, AFTER_BLOCK } state;
static char text[64], header[24];
static uint8_t text_length, branch_length, length_digits;
static rhs_command command;
static uint8_t *target;
static uint32_t remaining, block_crc, heard_ms;

static bool is_space(int c) { return c == ' ' || c == '\t' || c == '\r'; }

static char *trim(char *start, char *end)
{
    while (start < end && is_space(end[-1])) {
        end--;
    }
    *end = '\0';
    while (is_space(*start)) {
        start++;
    }
    return start;
}

/* Completes the header from the branch of the command before, and looks it up. */
static bool find_command(const char *word)
{
    const char *name = word;
    if (*word != '*') {
        branch_length = *word == ':' ? 0 : branch_length;
        word += *word == ':';
        if (!rhs_require(branch_length + strlen(word) < sizeof header, E_HEADER)) {
            return false;
        }
        strcpy(header + branch_length, word);
        const char *colon = strrchr(header, ':');
        branch_length = (uint8_t)(colon ? colon + 1 - header : 0);
        name = header;
    }
    return rhs_require(rhs_find(name, &command), E_HEADER);
}

/* Splits the buffered text. Before a block it ends in an empty parameter, which stands for the block. */
static bool parse_text(bool before_block)
{
    char *word = trim(text, text + text_length), *rest = word;
    uint8_t count = 0;
    while (*rest && !is_space(*rest)) {
        rest++;
    }
    bool more = *rest;
    *rest = '\0';
    if (!find_command(word)) {
        return false;
    }
    rhs_feed();
    while (more) {
        char *start = rest + 1, *comma = strchr(start, ',');
        more = comma != NULL;
        rest = more ? comma : start + strlen(start);
        start = trim(start, rest);
        if (before_block && !more && !*start) {
            break;
        }
        if (!rhs_require(*start && (more || !before_block), E_SYNTAX)
            || !rhs_require(count < command.most, command.receive && !before_block ? E_DATA_TYPE : E_TOO_MANY)) {
            return false;
        }
        rhs.parameters[count++] = start;
    }
    return rhs_require(!before_block || command.receive, E_DATA_TYPE)
        && rhs_require(count >= command.least && (before_block || !command.receive), E_MISSING);
}

static void end_command(void)
{
    bool ready = state == AFTER_BLOCK ? target && rhs_require(!block_crc, E_BLOCK_CRC) : text_length && parse_text(false) && !rhs_skips(&command);
    if (ready) {
        command.run();
        rhs_feed();
    }
    state = TEXT;
    text_length = 0;
}

void rhs_reset_parser(void)
{
    if (rhs.replying) {
        board_write('\n');
    }
    state = TEXT;
    text_length = branch_length = 0;
    rhs.first_error = 0;
    rhs.abandoned = rhs.replying = false;
    rhs.received_crc = rhs.sent_crc = CRC_START;
}

static void take_text(uint8_t byte)
{
    if (byte == '#' && text_length && (is_space(text[text_length - 1]) || text[text_length - 1] == ',')) {
        state = parse_text(true) ? BLOCK_WIDTH : TEXT;
    } else if ((text_length || !is_space(byte)) && rhs_require(byte, E_SYNTAX) && rhs_require(text_length < sizeof text - 1, E_OVERRUN)) {
        text[text_length++] = (char)byte;
    }
}

static void take_length(uint8_t byte)
{
    uint8_t digit = (uint8_t)(byte - '0');
    if (!rhs_require(digit <= 9 && (digit || state == BLOCK_LENGTH), E_BLOCK)) {
        return;
    }
    if (state == BLOCK_WIDTH) {
        length_digits = digit;
        remaining = 0;
        state = BLOCK_LENGTH;
        return;
    }
    remaining = 10 * remaining + digit;
    if (--length_digits == 0 && rhs_require(remaining > CRC_BYTES, E_BLOCK)) {
        target = command.receive(remaining - CRC_BYTES);
        target = rhs_skips(&command) ? NULL : target;
        block_crc = CRC_START;
        state = rhs.abandoned ? TEXT : PAYLOAD;
    }
}

/* The CRC that was sent is XORed into the one computed, which leaves zero if they agree. */
static void take_payload(uint8_t byte)
{
    rhs_feed();
    if (--remaining < CRC_BYTES) {
        block_crc ^= (uint32_t)(uint8_t)~byte << (8 * remaining);
        state = remaining ? PAYLOAD : AFTER_BLOCK;
    } else if (target) {
        block_crc = rhs_crc(block_crc, &byte, 1);
        *target++ = byte;
    }
}

/* Takes the next byte, or -1 if none has come. */
void rhs_take(int next)
{
    uint8_t byte = (uint8_t)next;
    bool in_block = state != TEXT && state != AFTER_BLOCK && !rhs.abandoned;
    if (next < 0) {
        if (in_block && !rhs_require(board_millis() - heard_ms <= LONGEST_GAP_MS, E_BLOCK)) {
            rhs_reset_parser();
        }
        return;
    }
    heard_ms = board_millis();
    if (state == PAYLOAD) {
        take_payload(byte);
    } else {
        if (in_block) {
            take_length(byte);
        } else if (rhs.abandoned) {
            /* Only the terminator matters now. */
        } else if (byte == ';' || byte == '\n') {
            end_command();
        } else if (state == AFTER_BLOCK) {
            rhs_require(is_space(byte), E_SYNTAX);
        } else {
            take_text(byte);
        }
        if (byte == '\n') {
            rhs_reset_parser();
            return;
        }
    }
    rhs.received_crc = rhs_crc(rhs.received_crc, &byte, 1);
}
