# Builds the examples, with h5elqc and h5ld on PATH. This folder may be copied anywhere.
#
#     make              an image of each program, for h5run
#     make snake.html   a page that plays one; `make pages` makes them all
#     make clean

ENDINGS := h5elq hl vsl fl
# A PREVSL program with primitives of its own shares a folder with them. Any other folder has its own Makefile.
SOURCES := $(wildcard $(addprefix *.,$(ENDINGS)) */*.vsl)
PROGRAMS := $(sort $(basename $(SOURCES)))
FOLDERS := $(patsubst %/Makefile,%,$(wildcard */Makefile))

# A program for the Gear says so in the comment that shows how to run it.
GAMES := $(basename $(shell grep -l -e '--target gear' /dev/null $(SOURCES)))

.PHONY: all pages clean $(FOLDERS)

all: $(PROGRAMS:=.h5bin) $(FOLDERS)

pages: $(PROGRAMS:=.html)

$(GAMES:=.h5bin) $(GAMES:=.h5obj) $(GAMES:=.h5asm) $(GAMES:=.html): H5TARGET = gear

%.html: %.h5obj
	$(H5LD) --format html $< -o $@

$(FOLDERS):
	$(MAKE) -C $@

clean:
	rm -f $(foreach ending,h5bin h5drive h5grom h5dbg h5obj h5obj.d h5bin.d html,$(PROGRAMS:=.$(ending)))
	for folder in $(FOLDERS); do $(MAKE) -C $$folder clean || exit; done

H5DEPS = $(PROGRAMS:=.h5obj.d)
include $(subst $() ,\ ,$(shell h5elqc --print-makefile))
