using Hil.Association.Estimation;
using Hil.Association.Learning;
using Hil.Association.Probing;
using Hil.Core.Channels;
using Hil.Core.Pilots;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;

namespace Hil.Association.Studies;

/// <summary>
/// The first interval of <c>hil run</c> without devices: the same learning and design, on readings drawn from a true
/// hall of calibrated surfaces. Each capture has its own unknown phase and the pilots' noise, and the UAVs fly on.
/// </summary>
internal sealed class SimulatedInterval
{
    /// <summary>Two frames of 4096 samples at 1 MHz.</summary>
    private static readonly TimeSpan CaptureTime = TimeSpan.FromMilliseconds(8.192);

    /// <summary>What a good calibration leaves, as an rms relative error of the coefficients.</summary>
    private const double ModelError = 0.01;

    private const int EvaluationMoments = 4;

    private readonly Scenario _plan;
    private readonly GroundTruthHall _truth;
    private readonly ApState[] _surfaces;
    private readonly Pattern[][] _probes;
    private readonly Random _random;

    /// <param name="scenario">The plan, with the echoes and the shadowing that only the truth gets.</param>
    public SimulatedInterval(Scenario scenario, SurveyErrors errors)
    {
        _plan = scenario.WithoutShadowing();
        _truth = new GroundTruthHall(scenario, errors);
        _random = SeededRandom.Create(scenario.Seed, "model loop");
        var codebooks = scenario
            .AccessPoints.Select(ap => ap.Surface)
            .Distinct()
            .ToDictionary(
                surface => surface,
                surface => ProbePatterns.Design(SurfaceResponse.Nominal(surface), ProbeKind.Codebook).ToArray()
            );
        _probes = [.. scenario.AccessPoints.Select(ap => codebooks[ap.Surface])];
        _surfaces = [.. scenario.AccessPoints.Select(ap => new ApState(Calibrated(ap.Surface), [], ap.NoisePower))];
    }

    /// <summary>
    /// Each UAV's true rate over the interval, under joint design and under Algorithm 1. Unlike a real run, it keeps
    /// joint design's patterns even where they do worse.
    /// </summary>
    public (double[] Joint, double[] Paper) Run(
        AssociationOptions options,
        LearningOptions learning,
        CancellationToken cancellationToken
    )
    {
        LearntChannel[] aps = [.. _surfaces.Select((_, l) => Learn(l, learning, cancellationToken))];
        var interval = _plan.Uavs.All(uav => uav.IsStill) ? TimeSpan.Zero : _plan.StartOf(1);
        var hold = aps.Any(ap => ap.ChangesDuringHold) ? interval : TimeSpan.Zero;
        var designer = new IntervalDesigner(_plan, options);
        var joint = designer.Decide(aps, l => _surfaces[l], TimeSpan.Zero, hold, cancellationToken);
        var paper = designer.DecideAsPaper(aps, l => _surfaces[l], TimeSpan.Zero, cancellationToken);
        var moments = HeldPatterns.SampleTimes(TimeSpan.Zero, interval, EvaluationMoments);
        return (_truth.MeanRates(joint, moments), _truth.MeanRates(paper, moments));
    }

    private SurfaceResponse Calibrated(Surface surface)
    {
        var nominal = SurfaceResponse.Nominal(surface);
        return nominal with
        {
            Feeder = [.. nominal.Feeder.Select(g => g * (1 + (ModelError * _random.NextComplexGaussian())))],
        };
    }

    private LearntChannel Learn(int ap, LearningOptions learning, CancellationToken cancellationToken)
    {
        var learner = new ApLearner(_plan, ap, ModelError, learning);
        var captureCount = 0;
        ChannelReading CaptureNext(Pattern pattern)
        {
            var time = captureCount * CaptureTime;
            captureCount++;
            return Read(ap, pattern, time);
        }
        var readings = Array.ConvertAll(_probes[ap], CaptureNext);
        var testPatterns = FieldSweep.Patterns(_surfaces[ap].Response, isCalibrated: true, FieldSweep.TestPatterns);
        var tests = Array.ConvertAll(testPatterns, CaptureNext);
        var repeat = CaptureNext(_probes[ap][0]);

        Sounding SoundingOf(ChannelReading reading) => new([.. reading.Channels], reading.Variance * PilotWatts());
        var probed = _surfaces[ap] with { Probes = Array.ConvertAll(readings, SoundingOf) };
        var probes = new ProbeSet(probed, [.. readings, .. tests], Coherence.WithinCapture) { Repeat = repeat };
        var sweep = learner.Examine(probes, cancellationToken);
        return learner.Conclude(Array.ConvertAll(sweep, CaptureNext), cancellationToken);
    }

    private double PilotWatts() => PilotFrame.PilotsFor(_truth.Streams.StreamCount) * _truth.Streams.Watts.Average();

    private ChannelReading Read(int ap, Pattern pattern, TimeSpan time)
    {
        var sounding = _truth.Sound(ap, pattern.ToDrives(_plan.AccessPoints[ap].Surface.WireLevels), time);
        return SimulatedCapture.Of(pattern, sounding, PilotWatts(), _random) with { Time = time };
    }
}
