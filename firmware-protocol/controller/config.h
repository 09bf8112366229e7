/* Your surface. ../wiring.md shows the circuits. */
#ifndef CONFIG_H
#define CONFIG_H

/* 0: PIN diodes on 74HC595 shift registers. 1: varactors on LTC2600 octal DACs. */
#ifndef VARACTORS
#define VARACTORS 0
#endif

/* Give each board a number of its own: a calibration is tied to it. */
#define SERIAL_NUMBER "1"

#ifndef BAUD
#define BAUD 115200
#endif

#if VARACTORS
#define MODEL "Varactor controller"
#define ROWS 4
#define COLUMNS 8
#define BITS 16
#define SETTLING_US 200
#define FULL_SCALE_UV 10000000 /* after the amplifiers */
#else
#define MODEL "PIN controller"
#define ROWS 16
#define COLUMNS 16
#define BITS 1
#define SETTLING_US 20
#define FULL_SCALE_UV 1000000 /* across a diode that is on */
#endif

/* As much as the board can spare: this suits an Uno. */
#define LIST_BYTES 1024

/* Lengthen it if `hil conform` finds late steps, as it may with more than 32 DAC channels. */
#define SHORTEST_DWELL_US 6000

/* The ceramic resonator of an Uno or a Nano. A crystal is within 100. */
#define CLOCK_PPM 5000

#define LATCH_PIN 10
#define ENABLE_PIN 9
#define TRIGGER_OUT_PIN 8
#define TRIGGER_IN_PIN 2

#endif
