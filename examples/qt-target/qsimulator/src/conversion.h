#pragma once

#include <QVariant>
#include <optional>

namespace qsimulator {

/** How well an argument suits a parameter, best first. */
enum class Fit { Exact, AsVariant, SameKind, OtherKind };

struct Converted
{
    QVariant value;
    Fit fit;
};

/** `value` as a `type`, if that loses nothing: 2.0 and "2" are an int, while 2.5 and "2px" are not. */
std::optional<Converted> convertWithoutLoss(const QVariant &value, QMetaType type);

} // namespace qsimulator
