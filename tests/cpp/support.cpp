// Runs every test, and reads the reference files.

#include "support.hpp"

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <map>

namespace {

int failures = 0;

std::map<std::string, void (*)()> &tests() {
    static std::map<std::string, void (*)()> all;
    return all;
}

Json parse(const char *&at) {
    const auto skip = [&] {
        while (*at == ' ' || *at == '\n' || *at == ',' || *at == ':') ++at;
    };
    Json value;
    skip();
    if (*at == '[' || *at == '{') {
        const bool has_keys = *at++ == '{';
        for (skip(); *at != ']' && *at != '}'; skip()) {
            if (has_keys) value.keys.push_back(parse(at).text);
            value.items.push_back(parse(at));
        }
        ++at;
    } else if (*at == '"') {
        for (++at; *at && *at != '"'; ++at) value.text += *at;
        ++at;
    } else if (*at == 't' || *at == 'f') {
        value.number = *at == 't';
        at += *at == 't' ? 4 : 5;
    } else {
        char *end = nullptr;
        value.number = std::strtod(at, &end);
        if (end == at) throw std::runtime_error("a reference file is not JSON");
        at = end;
    }
    return value;
}

}  // namespace

bool add_test(const char *name, void (*test)()) {
    if (!tests().emplace(name, test).second) throw std::logic_error("two tests share a name");
    return true;
}

void expect(bool holds, const std::string &what, const char *file, int line) {
    if (holds) return;
    std::fprintf(stderr, "%s:%d: %s\n", file, line, what.c_str());
    ++failures;
}

void expect_error(const std::function<void()> &call, Status status, const char *words,
                  const char *file, int line) {
    try {
        call();
        expect(false, "nothing was thrown", file, line);
    } catch (const Error &error) {
        const std::string message = error.what();
        expect(error.status() == status && message.find(words) != std::string::npos,
               "another error was thrown: " + message, file, line);
    }
}

void expect_close(const std::vector<Complex> &found, const std::vector<Complex> &expected,
                  double limit, const char *file, int line) {
    if (found.size() != expected.size() || found.empty()) {
        return expect(false, "the sizes differ, or are zero", file, line);
    }
    for (std::size_t k = 0; k < found.size(); ++k) {
        const double error = std::abs(found[k] - expected[k]);
        if (!(error <= limit)) {
            char what[80];
            std::snprintf(what, sizeof what, "element %zu is off by %g, above %g", k, error, limit);
            return expect(false, what, file, line);
        }
    }
}

const Json &Json::operator[](const std::string &key) const {
    for (std::size_t k = 0; k < keys.size(); ++k) {
        if (keys[k] == key) return items[k];
    }
    throw std::runtime_error("a reference file has no " + key);
}

std::vector<double> Json::numbers() const {
    if (items.empty()) return {number};
    std::vector<double> all;
    for (const Json &item : items) {
        for (double value : item.numbers()) all.push_back(value);
    }
    return all;
}

std::vector<Complex> Json::complexes() const {
    const std::vector<double> parts = numbers();
    std::vector<Complex> all;
    for (std::size_t k = 0; k + 1 < parts.size(); k += 2) all.emplace_back(parts[k], parts[k + 1]);
    return all;
}

const Json &reference(const std::string &name) {
    static std::map<std::string, Json> read;
    if (read.count(name) == 0) {
        std::ifstream file("tests/reference/" + name + ".json");
        std::string text;
        if (!std::getline(file, text, '\0')) throw std::runtime_error("cannot read " + name);
        const char *at = text.c_str();
        read[name] = parse(at);
        if (read[name].items.empty()) throw std::runtime_error(name + " has no cases");
    }
    return read[name];
}

const Json &named(const Json &cases, const std::string &name, std::size_t n_flavors) {
    for (const Json &one : cases.items) {
        if (one["name"].text == name && one.flavors() == n_flavors) return one;
    }
    throw std::runtime_error("there is no case named " + name);
}

Model model_of(const Json &reference_case) {
    return Model(reference_case.flavors(), Constants::standard)
        .set_mass_matrix(reference_case["mass_matrix"].complexes())
        .set_nsi(reference_case["nsi"].complexes());
}

Particle particle_of(const Json &reference_case) {
    return reference_case["antineutrino"].number != 0 ? antineutrino : neutrino;
}

Model nufit(Constants constants) { return Model(3, constants).set_nufit40(Ordering::normal); }

int main() {
    for (const auto &[name, test] : tests()) {
        try {
            test();
        } catch (const std::exception &error) {
            expect(false, std::string("unexpected exception: ") + error.what(), name.c_str(), 0);
        }
    }
    std::printf("C++: %zu tests, %d failures\n", tests().size(), failures);
    return failures != 0 || tests().empty();
}
