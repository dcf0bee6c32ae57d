# A program in Eloquent with one procedure in assembly. Each file becomes an object, and the linker joins them.

.PHONY: all clean

all: checksum.h5bin

checksum.h5bin: crc.h5obj

clean:
	rm -f *.h5bin *.h5drive *.h5dbg *.h5obj *.d

include $(subst $() ,\ ,$(shell h5elqc --print-makefile))
