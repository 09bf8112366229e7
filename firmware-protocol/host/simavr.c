/* Runs the Arduino build on a simulated ATmega328P, no faster than real time, with the shift registers or DACs of wiring.md on its pins. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <avr_ioport.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_elf.h>

#include "harness.h"

enum { MEGAHERTZ = 16, SPCR = 0x4C, SPSR = 0x4D, SPDR = 0x4E, LSB_FIRST = 0x20, TRANSFER_DONE = 0x80, CYCLES_PER_BYTE = 32 };
enum { REGISTERS = 32, DACS = 4, CHANNELS = 8 };

static avr_t *avr;
static bool varactors, uart_full;

/* Byte 0 is nearest the board. In each, the bit shifted in last is the lowest. */
static uint8_t chain[REGISTERS];
static uint8_t dac_inputs[DACS * CHANNELS * 2];

static uint64_t now_us(void) { return avr->cycle / MEGAHERTZ; }

static uint8_t reversed(uint8_t byte)
{
    uint8_t result = 0;
    for (int bit = 0; bit < 8; bit++) {
        result = (uint8_t)(result << 1 | (byte >> bit & 1));
    }
    return result;
}

/* In the place of simavr's own SPI, which takes 100 microseconds a byte whatever the clock. */
static void shift(avr_t *core, avr_io_addr_t address, uint8_t byte, void *unused)
{
    memmove(chain + 1, chain, sizeof chain - 1);
    chain[0] = core->data[SPCR] & LSB_FIRST ? reversed(byte) : byte;
    core->data[SPSR] |= TRANSFER_DONE;
    core->cycle += CYCLES_PER_BYTE;
}

static void latch_registers(void)
{
    uint8_t pattern[REGISTERS];
    for (int i = 0; i < REGISTERS; i++) {
        pattern[i] = reversed(chain[i]);
    }
    harness_event('L', now_us(), pattern, sizeof pattern);
}

static void latch_dacs(void)
{
    int updated = 0;
    for (int chip = 0; chip < DACS; chip++) {
        const uint8_t *frame = chain + 4 * chip;
        updated += frame[2] == 0x1F;
        if (frame[2] < CHANNELS) {
            dac_inputs[2 * (CHANNELS * chip + frame[2])] = frame[1];
            dac_inputs[2 * (CHANNELS * chip + frame[2]) + 1] = frame[0];
        }
    }
    if (updated == DACS) {
        harness_event('L', now_us(), dac_inputs, sizeof dac_inputs);
    }
}

static void on_latch_pin(avr_irq_t *pin, uint32_t level, void *unused)
{
    if (level & 1 && !(pin->value & 1)) {
        (varactors ? latch_dacs : latch_registers)();
    }
}

static void on_trigger_pin(avr_irq_t *pin, uint32_t level, void *unused)
{
    if (level & 1 && !(pin->value & 1)) {
        harness_event('T', now_us(), NULL, 0);
    }
}

static void on_byte(avr_irq_t *uart, uint32_t byte, void *unused) { harness_write((uint8_t)byte); }
static void on_room(avr_irq_t *uart, uint32_t value, void *unused) { uart_full = false; }
static void on_full(avr_irq_t *uart, uint32_t value, void *unused) { uart_full = true; }
static void log_errors(avr_t *core, const int level, const char *format, va_list values) { level <= LOG_ERROR ? vfprintf(stderr, format, values) : 0; }

static avr_irq_t *pin(char port, int bit) { return avr_io_getirq(avr, (uint32_t)AVR_IOCTL_IOPORT_GETIRQ(port), bit); }
static avr_irq_t *uart(int signal) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), signal); }

int main(int count, char **arguments)
{
    static elf_firmware_t firmware;
    uint32_t no_console = 0;
    /* The loader prints on standard output, where the terminal's path has to come first. */
    avr_global_logger_set(log_errors);
    harness_open(count > 3);
    if (count < 3 || elf_read_firmware(arguments[1], &firmware) || !(avr = avr_make_mcu_by_name("atmega328p"))) {
        fputs("usage: simavr FIRMWARE.elf pin|varactor [--side-channel]\n", stderr);
        return 2;
    }
    varactors = !strcmp(arguments[2], "varactor");
    firmware.frequency = MEGAHERTZ * 1000000;
    avr_init(avr);
    avr_load_firmware(avr, &firmware);
    avr->io[AVR_DATA_TO_IO(SPDR)].w.c = shift;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_console);
    avr_irq_register_notify(uart(UART_IRQ_OUTPUT), on_byte, NULL);
    avr_irq_register_notify(uart(UART_IRQ_OUT_XON), on_room, NULL);
    avr_irq_register_notify(uart(UART_IRQ_OUT_XOFF), on_full, NULL);
    avr_irq_register_notify(pin('B', 2), on_latch_pin, NULL);
    avr_irq_register_notify(pin('B', 0), on_trigger_pin, NULL);

    for (int state = cpu_Running; state != cpu_Crashed && state != cpu_Done;) {
        uint64_t began = harness_real_micros();
        for (uint64_t end = now_us() + 2000; now_us() < end && state != cpu_Crashed && state != cpu_Done; state = avr_run(avr)) {
            if (harness_next_edge() <= now_us()) {
                harness_drop_edge();
                avr_raise_irq(pin('D', 2), 0);
                avr_raise_irq(pin('D', 2), 1);
            }
        }
        harness_wait(harness_real_micros() - began < 1500 ? 1 : 0);
        while (!uart_full && harness_has_input()) {
            avr_raise_irq(uart(UART_IRQ_INPUT), (uint32_t)harness_read());
        }
    }
    return 1;
}
