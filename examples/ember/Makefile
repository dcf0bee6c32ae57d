# A game in several files. The rules of h5elq.mk know what it includes, and its pictures and its map too.
#
#     make         an image for h5run, and a page for a browser
#     make play    play it on the terminal
#     make serve   play it in a browser, and again after each change

H5TARGET = gear

.PHONY: all play serve clean

all: ember.h5bin ember.html

ember.html: ember.h5obj
	$(H5LD) --format html $< -o $@

play: ember.h5bin
	h5run $<

serve:
	$(H5ELQC) --target gear --serve ember.h5elq

# The best time, in ember.h5save, stays.
clean:
	rm -f *.h5bin *.h5drive *.h5grom *.h5dbg *.h5obj *.d *.html

include $(subst $() ,\ ,$(shell h5elqc --print-makefile))
