# Pattern rules for programs that are built with h5elq. See docs/make.md.
#
#     all: game.h5bin
#     game.h5bin: sprites.h5obj
#     include $(shell h5asm --print-makefile)

H5ELQC ?= h5elqc
H5ASM ?= h5asm
H5LD ?= h5ld

h5elq_quote = '$(subst ','\'',$1)'
h5elq_target = $(if $(H5TARGET),--target $(H5TARGET))
h5elq_input = $(call h5elq_quote,$<)
h5elq_output = -o $(call h5elq_quote,$@)
h5elq_translate = $(strip $1 $(h5elq_target) $(H5FLAGS) $2) -MP -MS -MF $(call h5elq_quote,$@.d)
h5elq_compile = $(call h5elq_translate,$(H5ELQC),$(H5ELQFLAGS))
h5elq_objects = $(foreach object,$(filter %.h5obj,$1),$(call h5elq_quote,$(object)))
h5elq_link = $(strip $(H5LD) $(h5elq_target) $(H5LDFLAGS)) -ML $(call h5elq_quote,$@.d) $(h5elq_output)

# An image is linked from the object of its own name, and then from the others that it depends on.
%.h5bin: %.h5obj
	$(h5elq_link) $(h5elq_input) $(call h5elq_objects,$(wordlist $(words + $<),$(words $^),$^))

# Without a source of its own name, it has just those. Make prefers a rule that needs no other to one that does, so
# this one needs a file that is never made.
%.h5bin: | %.no-source
	$(h5elq_link) $(or $(call h5elq_objects,$^),$(error there is no source for $@, and it depends on no object))

%.no-source: ;

# Of two sources with one name the earlier rule wins, so the output of `h5elqc -S` never hides its source.
define h5elq_language
%.h5obj: %.$1
	$$(h5elq_compile) -c $$(h5elq_output) $$(h5elq_input)

# Without -o, h5elqc leaves alone a file that it did not generate.
%.h5asm: %.$1
	$$(h5elq_compile) -S $$(h5elq_input)
endef
$(foreach ending,h5elq hl vsl fl,$(eval $(call h5elq_language,$(ending))))

%.h5obj: %.h5asm
	$(call h5elq_translate,$(H5ASM),$(H5ASMFLAGS)) -c $(h5elq_output) $(h5elq_input)

# Make would otherwise delete the objects that it made on its way to an image.
.PRECIOUS: %.h5obj %.no-source

# What each source includes, and what lies beside each image. These rules must not become the default goal.
H5DEPS ?= $(foreach folder,./ */ */*/ */*/*/,$(folder)*.h5obj.d $(folder)*.h5asm.d)
h5elq_goal := $(.DEFAULT_GOAL)
-include $(H5DEPS) $(patsubst %.h5obj.d,%.h5bin.d,$(filter %.h5obj.d,$(H5DEPS)))
.DEFAULT_GOAL := $(h5elq_goal)
