# The tests, example and benchmark of the C++ wrapper.

.PHONY: test-cpp bench-cpp cpp-tools
TESTS += test-cpp
BENCHES += bench-cpp

EIGEN_INCLUDE ?= /usr/include/eigen3
CPP_COMPILE = $(CXX) -std=c++17 $(WARNINGS) -Wshadow -I$(STAGE)/include
CPP_SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
CPP_TESTS := $(notdir $(basename $(wildcard tests/cpp/*.cpp)))

cpp-tools:
	@scripts/need.sh $(firstword $(CXX)) g++
	@scripts/need.sh python3 python3
	@scripts/need.sh $(EIGEN_INCLUDE)/Eigen/Core libeigen3-dev

# build/cpp/examples/cpp/oscillate is made from examples/cpp/oscillate.cpp, and so on.
$(BUILD)/cpp/%: %.cpp $(STAGE)/lib/libnuexact.so
	@scripts/need.sh $(firstword $(CXX)) g++
	@mkdir -p $(@D)
	$(CPP_COMPILE) -Wconversion $(CXXFLAGS) $< -o $@ $(USE_NUEXACT)

# Optimizing these would take several times as long as building and running them does.
$(BUILD)/cpp/sanitized/%.o: tests/cpp/%.cpp tests/cpp/support.hpp \
		$(STAGE)/lib/libnuexact.so | cpp-tools
	@mkdir -p $(@D)
	$(CPP_COMPILE) $(CPP_SANITIZE) -g1 -isystem $(EIGEN_INCLUDE) -c $< -o $@

$(BUILD)/cpp/sanitized/tests: $(CPP_TESTS:%=$(BUILD)/cpp/sanitized/%.o)
	$(CXX) $(CPP_SANITIZE) $^ -o $@ $(USE_NUEXACT)

test-cpp: $(BUILD)/cpp/sanitized/tests $(BUILD)/cpp/examples/cpp/oscillate
	ASAN_OPTIONS=detect_leaks=1:detect_stack_use_after_return=1 $<
	python3 tests/interface/cpp.py $<
	$(BUILD)/cpp/examples/cpp/oscillate >/dev/null

bench-cpp: $(BUILD)/cpp/benches/wrappers/cpp
	@$<
