using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Steering;

/// <summary>
/// The smooth cost that a search lowers: -ln(beam power), plus a weight times the squared amplitudes that nulls and
/// sidelobes have in excess, relative to the beam. The targets are the beams, then the nulls, then the sidelobes.
/// </summary>
/// <param name="weight">
/// The weight of the excess, from 1 up. It also shifts the beam power from the beams' mean toward the weakest.
/// </param>
internal sealed class PatternCost(BeamRequest request, double weight)
{
    // The constants were chosen by judgement. A penalty leaves some excess, and sidelobes peak between the directions
    // that are watched.
    private const double AimBelowCeilingDb = 0.7;
    private const double AcceptBelowCeilingDb = 0.2;

    // About this many watched directions lie on each sidelobe.
    private const double TargetsPerSidelobe = 8;

    // Some weight stays on the beams' mean, so that raising one of two equal beams counts as progress.
    private const double LeastShareOfMean = 0.05;
    private const double FirstShareOfMean = 0.7;

    private readonly int _beams = request.Beams.Count;
    private readonly int _firstSidelobe = request.Beams.Count + request.Nulls.Count;
    private readonly double _sidelobeLimit = Decibels.ToPower((request.SidelobeCeilingDb ?? 0) - AimBelowCeilingDb);
    private readonly double _shareOfMean = Math.Max(LeastShareOfMean, FirstShareOfMean / Math.Sqrt(weight));

    /// <summary>The cost after a move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double After(TrackedPattern pattern, in LevelChange move)
    {
        var excitations = pattern.Excitations(move.Element);
        var weakest = double.MaxValue;
        var amplitudeSum = 0.0;
        var nullPower = 0.0;
        for (var target = 0; target < _firstSidelobe; target++)
        {
            var elementSum = pattern.Readings[target] - pattern.Leakages[target] + (move.Factor * excitations[target]);
            var power = (pattern.Leakages[target] + (move.SupplyRatio * elementSum)).Power();
            if (target < _beams)
            {
                weakest = double.MinNative(weakest, power);
                amplitudeSum += Math.Sqrt(power);
            }
            else
            {
                nullPower += power;
            }
        }

        var beam = double.Lerp(Math.Sqrt(weakest), amplitudeSum / _beams, _shareOfMean);
        var beamPower = (beam * beam) + 1e-100;
        var excess = nullPower / beamPower;
        if (excitations.Length > _firstSidelobe)
        {
            // Near the limit, (|z| - sqrt(limit))^2 is (|z|^2 - limit)^2 / (4 limit).
            var limit = _sidelobeLimit * beamPower / move.SupplyRatio.Power();
            var squares = SquaredExcess(
                pattern.Readings.AsSpan(_firstSidelobe),
                move.Factor,
                excitations[_firstSidelobe..],
                limit
            );
            excess += squares / (4 * limit * beamPower * TargetsPerSidelobe);
        }

        return (weight * excess) - Math.Log(beamPower);
    }

    public double Of(TrackedPattern pattern) => After(pattern, new LevelChange(0, pattern.Levels[0], 0, 1));

    /// <summary>The <see cref="PatternMerit"/>, as far as the targets show it.</summary>
    public double MeritOf(TrackedPattern pattern)
    {
        var readings = pattern.Readings.AsSpan();
        var weakest = double.MaxValue;
        foreach (var reading in readings[.._beams])
        {
            weakest = Math.Min(weakest, reading.Power());
        }

        var beamDb = Decibels.OfPower(weakest);
        var sidelobeDb = StrongestDb(readings[_firstSidelobe..]) + AcceptBelowCeilingDb;
        return PatternMerit.Of(request, beamDb, StrongestDb(readings[_beams.._firstSidelobe]), sidelobeDb);
    }

    private static double StrongestDb(ReadOnlySpan<Complex> readings)
    {
        var strongest = 0.0;
        foreach (var reading in readings)
        {
            strongest = double.MaxNative(strongest, reading.Power());
        }

        return Decibels.OfPower(strongest);
    }

    // The sum of max(0, |reading + factor excitation|^2 - limit)^2, two targets at a time.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SquaredExcess(Span<Complex> readings, Complex factor, Span<Complex> excitations, double limit)
    {
        var (re, im) = ComplexSpans.Spread(factor);
        var readingPairs = ComplexSpans.Pairs(readings);
        var excitationPairs = ComplexSpans.Pairs(excitations);
        var sum = Vector256<double>.Zero;
        for (var i = 0; i < readingPairs.Length; i++)
        {
            var moved = readingPairs[i] + ComplexSpans.Times(excitationPairs[i], re, im);
            var squares = moved * moved;
            var powers = squares + Vector256.Shuffle(squares, Vector256.Create(1, 0, 3, 2));
            var excess = Vector256.MaxNative(powers - Vector256.Create(limit), Vector256<double>.Zero);
            sum += excess * excess;
        }

        var last =
            readings.Length % 2 == 1 ? Math.Max(0, (readings[^1] + (factor * excitations[^1])).Power() - limit) : 0;
        return sum[0] + sum[2] + (last * last);
    }
}
