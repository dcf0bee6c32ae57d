# A program in assembly alone.

weave.h5bin:

.PHONY: clean
clean:
	rm -f $(addprefix weave.,h5bin h5dbg h5obj h5obj.d h5bin.d)

include $(subst $() ,\ ,$(shell h5elqc --print-makefile))
