// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/algebraic/reed_solomon.h"

#include <numeric>

namespace gr::mbbp {

ReedSolomon::ReedSolomon(uint32_t field, size_t first_root, size_t step, size_t checks)
    : d_field(field), d_first_root(first_root % longest), d_step(step % longest), d_checks(checks)
{
    require_range("a Reed-Solomon code's field polynomial", field, 0x100, 0x1FF);
    require_range("a Reed-Solomon code's check bytes", checks, 1, longest - 1);
    if (std::gcd(d_step, longest) != 1) {
        refuse("the step between a Reed-Solomon code's roots must be prime to 255, not ", step);
    }
}

std::vector<uint16_t> ReedSolomon::syndromes(const std::vector<uint8_t>& word) const
{
    const Polynomial polynomial(word.rbegin(), word.rend());
    std::vector<uint16_t> values(d_checks);
    for (size_t i = 0; i < d_checks; ++i) {
        values[i] = value_at(polynomial, locator(1, d_first_root + i));
    }
    return values;
}

uint16_t ReedSolomon::value_at(const Polynomial& polynomial, uint16_t x) const
{
    uint16_t value = 0;
    for (auto coefficient = polynomial.rbegin(); coefficient != polynomial.rend(); ++coefficient) {
        value = d_field.multiply(value, x) ^ *coefficient;
    }
    return value;
}

ReedSolomon::Polynomial ReedSolomon::find_locator(const std::vector<uint16_t>& syndromes,
                                                  Polynomial of_erasures) const
{
    const size_t erasures = of_erasures.size() - 1;
    Polynomial current = std::move(of_erasures);
    current.resize(d_checks + 1);
    Polynomial earlier = current; // before its degree last rose, over the discrepancy then
    size_t degree = erasures;
    for (size_t step = erasures; step < d_checks; ++step) {
        uint16_t discrepancy = 0;
        for (size_t i = 0; i <= degree; ++i) {
            discrepancy ^= d_field.multiply(current[i], syndromes[step - i]);
        }
        earlier.pop_back();
        earlier.insert(earlier.begin(), 0);
        const bool rises = discrepancy != 0 && 2 * degree <= step + erasures;
        for (size_t i = 0; i < current.size(); ++i) {
            const uint16_t before = current[i];
            current[i] ^= d_field.multiply(discrepancy, earlier[i]);
            earlier[i] = rises ? d_field.divide(before, discrepancy) : earlier[i];
        }
        degree = rises ? step + 1 + erasures - degree : degree;
    }
    current.resize(degree + 1);
    return current;
}

bool ReedSolomon::correct(std::vector<uint8_t>& word,
                          const std::vector<uint16_t>& syndromes,
                          const std::vector<size_t>& erased) const
{
    Polynomial of_erasures{ 1 };
    for (const size_t place : erased) {
        of_erasures.push_back(0);
        for (size_t i = of_erasures.size() - 1; i > 0; --i) {
            of_erasures[i] ^=
                d_field.multiply(of_erasures[i - 1], locator(word.size() - 1 - place, 1));
        }
    }
    const Polynomial of_errors = find_locator(syndromes, std::move(of_erasures));
    const size_t count = of_errors.size() - 1;
    if (2 * count > d_checks + erased.size()) {
        return false;
    }
    std::vector<size_t> degrees;
    for (size_t degree = 0; degree < word.size(); ++degree) {
        if (value_at(of_errors, locator(degree, longest - 1)) == 0) {
            degrees.push_back(degree);
        }
    }
    if (degrees.size() != count) {
        return false;
    }

    Polynomial evaluator(count);
    Polynomial derivative(count);
    for (size_t i = 0; i < count; ++i) {
        for (size_t j = 0; j <= i; ++j) {
            evaluator[i] ^= d_field.multiply(of_errors[j], syndromes[i - j]);
        }
        derivative[i] = i % 2 == 0 ? of_errors[i + 1] : 0;
    }
    for (const size_t degree : degrees) {
        const uint16_t inverse = locator(degree, longest - 1);
        const uint16_t ratio =
            d_field.divide(value_at(evaluator, inverse), value_at(derivative, inverse));
        word[word.size() - 1 - degree] ^=
            d_field.multiply(ratio, locator(degree, longest + 1 - d_first_root));
    }
    return true;
}

} // namespace gr::mbbp
