using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Bench.Jobs;

/// <summary>How a station stands between jobs.</summary>
/// <param name="Direction">Null while a job has the table, or when it does not know its position.</param>
/// <param name="IsRfOn">Null where the bench file names no source that could be switched.</param>
internal sealed record StationSetup(Direction? Direction, bool HasTurntable, Frequency Frequency, bool? IsRfOn);
