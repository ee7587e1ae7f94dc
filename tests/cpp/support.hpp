// Test cases, comparisons in which NaN fails, and the reference files.

#ifndef NUEXACT_TESTS_SUPPORT_HPP
#define NUEXACT_TESTS_SUPPORT_HPP

#include <functional>
#include <nuexact.hpp>
#include <string>
#include <vector>

using namespace nuexact;

inline constexpr Particle neutrino = Particle::neutrino;
inline constexpr Particle antineutrino = Particle::antineutrino;
inline constexpr double pi = 3.14159265358979323846;

bool add_test(const char *name, void (*test)());
void expect(bool holds, const std::string &what, const char *file, int line);
void expect_error(const std::function<void()> &call, Status status, const char *words,
                  const char *file, int line);
// Every difference is within the limit, and the two have the same size, which is not zero.
void expect_close(const std::vector<Complex> &found, const std::vector<Complex> &expected,
                  double limit, const char *file, int line);

// It has no part in common with the wrapper's own reading of containers.
template <class X>
std::vector<Complex> listed(const X &x) {
    if constexpr (std::is_convertible_v<X, Complex>) {
        return {Complex(x)};
    } else {
        return std::vector<Complex>(std::begin(x), std::end(x));
    }
}

#define TEST(name)                                          \
    static void name();                                     \
    static const bool name##_added = add_test(#name, name); \
    static void name()
#define EXPECT(...) expect(__VA_ARGS__, #__VA_ARGS__, __FILE__, __LINE__)
#define EXPECT_CLOSE(found, expected, limit) \
    expect_close(listed(found), listed(expected), limit, __FILE__, __LINE__)
#define EXPECT_ERROR(status, words, ...) \
    expect_error([&] { __VA_ARGS__; }, status, words, __FILE__, __LINE__)
#define EXPECT_REFUSED(words, ...) EXPECT_ERROR(Status::argument, words, __VA_ARGS__)

// As much of JSON as the reference files use. true and false are 1 and 0.
struct Json {
    double number = 0;
    std::string text;
    std::vector<std::string> keys;
    std::vector<Json> items;

    const Json &operator[](const std::string &key) const;
    // Every number in a nest of lists.
    std::vector<double> numbers() const;
    std::vector<Complex> complexes() const;
    std::size_t flavors() const { return static_cast<std::size_t>((*this)["flavors"].number); }
};

// Reads tests/reference/<name>.json, from the root of the repository.
const Json &reference(const std::string &name);
// The first case of that name and number of flavors.
const Json &named(const Json &cases, const std::string &name, std::size_t n_flavors);
Model model_of(const Json &reference_case);
Particle particle_of(const Json &reference_case);
Model nufit(Constants constants = Constants::standard);

#endif
