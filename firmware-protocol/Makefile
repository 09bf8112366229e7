# make native | fuzz | avr | simavr. Everything goes into $(OUT).
OUT ?= ../artifacts/firmware
ARDUINO ?= /usr/share/arduino/hardware/arduino/avr

CORE := $(wildcard controller/src/*.c)
HEADERS := $(wildcard controller/src/*.h)
STRICT := -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror

.PHONY: native fuzz avr simavr
.SECONDARY:
native: $(OUT)/controller
fuzz: $(OUT)/fuzz
avr: $(OUT)/pin.hex $(OUT)/varactor.hex
simavr: $(OUT)/simavr $(OUT)/pin.elf $(OUT)/varactor.elf

$(OUT):
	mkdir -p $@

$(OUT)/controller: $(CORE) host/native.c host/harness.c $(HEADERS) host/harness.h | $(OUT)
	$(CC) $(STRICT) -O1 -o $@ $(filter %.c,$^)

$(OUT)/fuzz: $(CORE) host/fuzz.c $(HEADERS) | $(OUT)
	$(CC) $(STRICT) -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -o $@ $(filter %.c,$^)

$(OUT)/simavr: host/simavr.c host/harness.c host/harness.h | $(OUT)
	$(CC) -std=gnu99 -Wall -Werror -O2 -isystem /usr/include/simavr -o $@ $(filter %.c,$^) -lsimavr -lelf

# An Uno or a Nano, with only those parts of the Arduino core that the sketch uses.
AVR := -mmcu=atmega328p -DF_CPU=16000000L -DARDUINO=10800 -Os -ffunction-sections -fdata-sections \
	$(addprefix -I$(ARDUINO)/,cores/arduino variants/standard libraries/SPI/src libraries/EEPROM/src)
AVR_CXX := avr-g++ $(AVR) -std=gnu++11 -fno-exceptions -fno-threadsafe-statics
AVR_OBJECTS := $(addprefix $(OUT)/,$(notdir $(CORE:.c=.o)) wiring.o wiring_digital.o WInterrupts.o hooks.o \
	main.o abi.o Print.o HardwareSerial.o HardwareSerial0.o SPI.o)
vpath %.c controller/src $(ARDUINO)/cores/arduino
vpath %.cpp $(ARDUINO)/cores/arduino $(ARDUINO)/libraries/SPI/src

$(OUT)/%.o: %.c $(HEADERS) | $(OUT)
	avr-gcc $(AVR) -std=gnu99 -Wall -c -o $@ $<

$(OUT)/%.o: %.cpp | $(OUT)
	$(AVR_CXX) -c -o $@ $<

$(OUT)/%.elf: controller/controller.ino controller/config.h $(AVR_OBJECTS)
	$(AVR_CXX) -Wall -Werror -DVARACTORS=$(if $(filter varactor,$*),1,0) -Wl,--gc-sections -o $@ -x c++ $< -x none $(AVR_OBJECTS)

$(OUT)/%.hex: $(OUT)/%.elf
	avr-objcopy -O ihex -R .eeprom $< $@
