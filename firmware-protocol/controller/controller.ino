// The Arduino port. Describe the surface in config.h.
#include <Arduino.h>
#include <EEPROM.h>
#include <SPI.h>

#include "config.h"
#include "src/rhs.h"

static const uint32_t ELEMENTS = (uint32_t)ROWS * COLUMNS;
static const uint16_t PATTERN_BYTES = RHS_PATTERN_BYTES(ELEMENTS, BITS);
static const uint16_t LIST_CAPACITY = LIST_BYTES / PATTERN_BYTES;

static uint8_t memory[RHS_MEMORY_BYTES(ELEMENTS, BITS, LIST_CAPACITY)];
static rhs_config config = {
    "HilTestbed," MODEL "," SERIAL_NUMBER ",1.0", ROWS, COLUMNS, 1UL << BITS, LIST_CAPACITY, SETTLING_US, FULL_SCALE_UV, SHORTEST_DWELL_US, CLOCK_PPM, 0, memory,
};
static volatile uint8_t edges;

int board_read(void) { return Serial.read(); }
void board_write(uint8_t byte) { Serial.write(byte); }
uint32_t board_micros(void) { return micros(); }
uint32_t board_millis(void) { return millis(); }

void board_wait_until(uint32_t time_us)
{
    while ((int32_t)(time_us - micros()) > 0) {
    }
}

#if VARACTORS
static const uint8_t CHANNELS = 8, WRITE_INPUT = 0x00, UPDATE_ALL = 0x1F;
static const uint16_t CHIPS = (ELEMENTS + CHANNELS - 1) / CHANNELS;

static void send_frame(uint8_t command, uint16_t code)
{
    SPI.transfer(0);
    SPI.transfer(command);
    SPI.transfer16(code);
}

// The input registers are written channel by channel. The command that updates them all waits in the chain for the latch.
void board_load(const uint8_t *pattern)
{
    for (uint8_t channel = 0; channel < CHANNELS; channel++) {
        digitalWrite(LATCH_PIN, LOW);
        for (uint16_t chip = CHIPS; chip--;) {
            uint32_t element = (uint32_t)chip * CHANNELS + channel;
            send_frame(WRITE_INPUT | channel, element < ELEMENTS ? rhs_level(pattern, element) << (16 - BITS) : 0);
        }
        digitalWrite(LATCH_PIN, HIGH);
    }
    digitalWrite(LATCH_PIN, LOW);
    for (uint16_t chip = CHIPS; chip--;) {
        send_frame(UPDATE_ALL, 0);
    }
}
#else
// The last element goes first, so that element 0 ends on output A of the register nearest the board.
void board_load(const uint8_t *pattern)
{
    digitalWrite(LATCH_PIN, LOW);
    for (uint16_t i = PATTERN_BYTES; i--;) {
        SPI.transfer(pattern[i]);
    }
}
#endif

void board_latch(void) { digitalWrite(LATCH_PIN, HIGH); }

void board_pulse(void)
{
    digitalWrite(TRIGGER_OUT_PIN, HIGH);
    delayMicroseconds(5);
    digitalWrite(TRIGGER_OUT_PIN, LOW);
}

uint8_t board_edges(void)
{
    noInterrupts();
    uint8_t count = edges;
    edges = 0;
    interrupts();
    return count;
}

static void count_edge(void) { edges = edges < 255 ? edges + 1 : 255; }

void setup()
{
    // The level is set before the direction, so that the outputs are never enabled with random contents.
    digitalWrite(ENABLE_PIN, HIGH);
    pinMode(ENABLE_PIN, OUTPUT);
    digitalWrite(LATCH_PIN, HIGH);
    pinMode(LATCH_PIN, OUTPUT);
    pinMode(TRIGGER_OUT_PIN, OUTPUT);
    pinMode(TRIGGER_IN_PIN, INPUT_PULLUP);
    attachInterrupt(digitalPinToInterrupt(TRIGGER_IN_PIN), count_edge, RISING);
    SPI.begin();
    SPI.beginTransaction(SPISettings(4000000, VARACTORS ? MSBFIRST : LSBFIRST, SPI_MODE0));

    EEPROM.get(0, config.boots);
    EEPROM.put(0, ++config.boots);
    rhs_start(&config);
    digitalWrite(ENABLE_PIN, LOW);
    Serial.begin(BAUD);
}

void loop() { rhs_poll(); }
