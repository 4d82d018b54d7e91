OUT ?= ../../artifacts/peers
FLAGS := -O3 -march=native -Wall -Wextra
DRIVERS := $(addprefix $(OUT)/,$(basename $(wildcard *.c *.cpp)))
SHARED := $(wildcard *.h *.hpp) Makefile

all: $(DRIVERS)

$(OUT)/binomial_gsl: LIBRARIES := -lgsl -lgslcblas

# Fusing two steps into one pass would double the chain of dependent operations.
$(OUT)/rk4_vectorised: FLAGS += -fno-loop-unroll-and-jam

# On some processors with AVX-512, GCC keeps to 256 bits unless told.
ifeq ($(shell uname -m),x86_64)
$(OUT)/rk4_vectorised: FLAGS += -mprefer-vector-width=512
endif

$(OUT)/%: %.c $(SHARED) | $(OUT)
	$(CC) -std=gnu2x $(FLAGS) $< -o $@ $(LIBRARIES) -lm

$(OUT)/%: %.cpp $(SHARED) | $(OUT)
	$(CXX) -std=gnu++17 $(FLAGS) $< -o $@

$(OUT):
	mkdir -p $@

.PHONY: all
