# A Lisp of one's own. primitives.h5elq is no program by itself: demo.vsl names it.

.PHONY: all clean

all: demo.h5bin

clean:
	rm -f demo.h5bin demo.h5drive demo.h5dbg demo.h5obj demo.h5obj.d demo.h5bin.d

include $(subst $() ,\ ,$(shell h5elqc --print-makefile))
