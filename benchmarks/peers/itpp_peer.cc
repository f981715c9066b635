// SPDX-License-Identifier: GPL-3.0-or-later
// Times an IT++ decoder:  itpp_peer bp|hard BASIS.alist K LLRS.f32 MESSAGES.u8 WORDS.u8
// Prints the frame errors and the CPU seconds.

#include <itpp/itcomm.h>

#include <ctime>
#include <fstream>
#include <iostream>
#include <vector>

namespace {

template <class T>
std::vector<T> read_all(const char* path)
{
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    std::vector<T> items(static_cast<size_t>(file.tellg()) / sizeof(T));
    file.seekg(0).read(reinterpret_cast<char*>(items.data()), items.size() * sizeof(T));
    return items;
}

double seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

struct Outcome {
    itpp::bvec messages;
    double seconds;
};

Outcome run_bp(const itpp::LDPC_Parity& basis, int k, const std::vector<float>& llrs)
{
    const int n = basis.get_nvar();
    const int frames = static_cast<int>(llrs.size()) / n;
    itpp::LDPC_Code code(&basis, nullptr, false);
    code.set_exit_conditions(100, true, true);
    itpp::bvec messages(frames * k);
    itpp::vec frame(n);
    itpp::QLLRvec posterior;
    const double start = seconds();
    for (int i = 0; i < frames; ++i) {
        for (int j = 0; j < n; ++j) {
            frame[j] = -llrs[i * n + j]; // to IT++, positive means 0
        }
        code.bp_decode(code.get_llrcalc().to_qllr(frame), posterior);
        for (int j = 0; j < k; ++j) {
            messages[i * k + j] = posterior[j] < 0;
        }
    }
    return { messages, seconds() - start };
}

//! IT++ lays its words out in its own way, so it encodes too, and gets the same bit errors.
Outcome run_hard(itpp::Channel_Code&& code, const itpp::bvec& messages, const itpp::bvec& errors)
{
    const itpp::bvec received = code.encode(messages) + errors;
    const double start = seconds();
    const itpp::bvec decoded = code.decode(received);
    return { decoded, seconds() - start };
}

} // namespace

int main(int /*argc*/, char** argv)
{
    const itpp::LDPC_Parity basis(argv[2], "alist");
    const int n = basis.get_nvar();
    const int k = std::stoi(argv[3]);
    const auto llrs = read_all<float>(argv[4]);
    const auto bits = read_all<itpp::bin>(argv[5]);
    const auto words = read_all<uint8_t>(argv[6]);
    const itpp::bvec sent(bits.data(), static_cast<int>(bits.size()));
    itpp::bvec errors(static_cast<int>(words.size()));
    for (int i = 0; i < errors.size(); ++i) {
        errors[i] = (llrs[i] > 0) != (words[i] != 0);
    }

    const Outcome outcome = std::string(argv[1]) == "bp" ? run_bp(basis, k, llrs)
                            : n == 24
                                ? run_hard(itpp::Extended_Golay(), sent, errors)
                                : run_hard(itpp::BCH(n, n == 31 ? 3 : 10, true), sent, errors);
    int frame_errors = 0;
    for (int i = 0; i < sent.size(); i += k) {
        frame_errors += outcome.messages.mid(i, k) != sent.mid(i, k) ? 1 : 0;
    }
    std::cout << frame_errors << ' ' << outcome.seconds << '\n';
}
