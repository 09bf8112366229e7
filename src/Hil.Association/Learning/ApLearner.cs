using Hil.Association.Estimation;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;

namespace Hil.Association.Learning;

/// <summary>
/// Learns one AP's channel from its readings alone, and chooses what to design on. In each interval call
/// <see cref="Examine"/>, take the sweep that it asks for, then call <see cref="Conclude"/>.
/// </summary>
internal sealed class ApLearner
{
    /// <summary>
    /// The plan fits if errors of this rms size at the elements would explain its misfit. It is small because joint
    /// design digs nulls: in the paper's hall a survey that is 10 cm off shows as 0.03 to 0.18, and costs a fifth of
    /// the weakest rate.
    /// </summary>
    private const double MostModelError = 0.02;

    /// <summary>A calibration excuses a misfit of one and a half times its own error, up to this.</summary>
    private const double MostExcused = 0.06;

    /// <summary>
    /// The most of an uncalibrated surface's misfit that is put down to its elements rather than to echoes.
    /// </summary>
    private const double UncalibratedError = 0.2;

    /// <summary>A field still holds while it predicts fresh probes within this many times its own error.</summary>
    private const double FieldTolerance = 4;

    /// <summary>In intervals. What spoiled a sweep may have passed by then, as someone walking by does.</summary>
    private const int PauseAfterFailedSweep = 8;

    private readonly int _ap;
    private readonly double? _modelError;
    private readonly LearningOptions _options;
    private readonly StreamLayout _streams;
    private readonly DirectPaths _paths;
    private readonly LinkStatistics _statistics;
    private EchoModel? _echoes;
    private FlightPlanCheck? _check;
    private FieldFit? _field;

    /// <summary>The intervals left before another sweep, after one that explained no more than the plan.</summary>
    private int _sweepPause;

    /// <param name="plan">Without shadowing or echoes.</param>
    /// <param name="modelError">The rms relative error of the surface's calibration; null without one.</param>
    public ApLearner(Scenario plan, int ap, double? modelError, LearningOptions options)
    {
        _ap = ap;
        _modelError = modelError;
        _options = options;
        _streams = new StreamLayout(plan.Uavs);
        _paths = new DirectPaths(plan, ap, new double[plan.Uavs.Count]);
        _statistics = new LinkStatistics(_streams);
    }

    /// <summary>Of the present interval.</summary>
    public FlightPlanCheck Check => _check ?? throw new InvalidOperationException("No probes have been examined.");

    private ApState Probed => Check.Probes.State with { Arrivals = Check.Fit.Arrivals };

    private double Unexplained => Check.Fit.Unexplained ?? 0;

    private bool PlanFits =>
        (Check.Fit.ModelError ?? 0) <= double.Hypot(MostModelError, Math.Min(MostExcused, 1.5 * (_modelError ?? 0)));

    /// <summary>
    /// Tests the plan against the probes. Returns the patterns of a sweep, or none if none is needed.
    /// </summary>
    public Pattern[] Examine(ProbeSet probes, CancellationToken cancellationToken)
    {
        Arrival[] FlightPlan(TimeSpan time) => _paths.ArrivalsAt(time.TotalSeconds);
        _check = new FlightPlanCheck(probes, FlightPlan, !_paths.IsStill, _options.Locate, cancellationToken);
        Array.ForEach([.. probes.Readings.Append(probes.Repeat).OfType<ChannelReading>()], Observe);
        _sweepPause = Math.Max(0, _sweepPause - 1);
        _field = _field is { } known && StillHolds(known, probes) ? known : null;

        var wantsField =
            _options.Basis == DesignBasis.Field
            || (_options.Basis == DesignBasis.Auto && !PlanFits && WhyNoSweep() is null);
        if (!wantsField || _field is not null)
        {
            return [];
        }

        var length = Math.Min(SweepLength(), FieldSweep.MaxLength);
        var sweep = FieldSweep.Patterns(probes.State.Response, _modelError is not null, length);
        return sweep[FieldSweep.TestPatterns..];
    }

    /// <param name="sweep">The readings of the patterns that <see cref="Examine"/> asked for.</param>
    public LearntChannel Conclude(IReadOnlyList<ChannelReading> sweep, CancellationToken cancellationToken)
    {
        if (sweep.Count > 0)
        {
            var planned = Check.PlannedAt(Check.Probes.Time);
            ChannelReading[] readings = [.. Check.Probes.Readings, .. sweep];
            _field = FieldEstimator.Fit(
                Probed.Response,
                _modelError,
                readings,
                Check.Probes.Coherence,
                planned,
                cancellationToken
            );
            if (_options.Basis == DesignBasis.Auto && _field.HeldOutShare > Unexplained / 2)
            {
                _field = null;
                _sweepPause = PauseAfterFailedSweep;
            }
        }

        var (basis, reason) = Choose(swept: sweep.Count > 0);
        var onPlan = OnPlan();
        IChannelEstimate estimate = basis switch
        {
            DesignBasis.Field => new FieldEstimate(Probed, _field!, _streams),
            DesignBasis.Statistics => OnStatistics(),
            _ => onPlan,
        };
        var flies = Check.Moves || (basis == DesignBasis.Plan && !_paths.IsStill);
        return new LearntChannel(new ApFinding(_ap, basis, reason, 1 - Check.Fit.Unexplained), estimate, onPlan, flies);
    }

    /// <summary>
    /// Adds a capture to the statistics. Those under designed patterns show best where the echoes come from.
    /// </summary>
    public void Observe(ChannelReading reading)
    {
        if (_options.Basis is DesignBasis.Auto or DesignBasis.Statistics)
        {
            var response = Check.Probes.State.Response;
            _echoes ??= new EchoModel(response);
            _statistics.Add(reading, _echoes.Gains(response.Weights(reading.Pattern), Audible(reading.Time)));
        }
    }

    private static bool StillHolds(FieldFit field, ProbeSet probes)
    {
        var allowed = Math.Max(MostModelError * MostModelError, FieldTolerance * field.HeldOutShare);
        return field.Unexplained(probes.Readings, probes.Coherence) <= allowed;
    }

    private (DesignBasis Basis, string Reason) Choose(bool swept)
    {
        if (_options.Basis != DesignBasis.Auto)
        {
            var canDo = _options.Basis != DesignBasis.Field || _field is not null;
            return canDo ? (_options.Basis, "that was asked for") : (DesignBasis.Statistics, "no sweep was taken");
        }

        if (PlanFits)
        {
            var isTested = Check.Fit.ModelError is not null;
            return (DesignBasis.Plan, isTested ? "the probes fit the stated directions" : "one probe cannot test it");
        }

        const string Misfit = "the probes do not fit the stated directions";
        if (_field is null)
        {
            return (DesignBasis.Statistics, $"{Misfit}, and {WhyNoSweep() ?? "no sweep was taken"}");
        }

        return (
            DesignBasis.Field,
            $"{Misfit}, and {(swept ? "the channel stands still" : "the last sweep still holds")}"
        );
    }

    private string? WhyNoSweep() =>
        this switch
        {
            { Check.Moves: true } => "the channel changes faster than a sweep",
            { Check.Probes.Coherence: Coherence.PowerOnly } => "the receiver measures no phase",
            { _sweepPause: > 0 } => "a sweep explained them no better",
            _ when SweepLength() > FieldSweep.MaxLength => "a sweep of this surface would be too long",
            _ => null,
        };

    private int SweepLength() =>
        _options.FieldCaptures
        ?? FieldSweep.Length(
            Probed.Response.Surface,
            _modelError is not null,
            Check.Probes.Coherence,
            _streams.StreamCount
        );

    private FlightPlanEstimate OnPlan()
    {
        var uncertainty = Math.Min(1, Math.Max(_modelError ?? 0, Check.Fit.ModelError ?? 0));
        return new FlightPlanEstimate(
            Probed with
            {
                Uncertainty = uncertainty,
            },
            Check.Probes.Time,
            Check.PlannedAt,
            _streams
        );
    }

    private StatisticalEstimate OnStatistics()
    {
        // Without a calibration, part of what looks like echoes is the elements' own error, which no pattern avoids.
        var uncertainty = _modelError ?? Math.Min(UncalibratedError, Math.Sqrt(Unexplained));
        var links = _statistics.Estimate();
        return new StatisticalEstimate(
            Probed with
            {
                Uncertainty = uncertainty,
            },
            Check.Probes.Time,
            Audible,
            new EchoStatistics(_echoes!, links, _statistics.NearShare),
            _streams,
            SeededRandom.Create(_ap, "design moments", Check.Probes.Time.Ticks)
        );
    }

    /// <summary>The planned arrivals, where a UAV behind the surface has a wave too: its echoes are heard.</summary>
    private Arrival[] Audible(TimeSpan time)
    {
        var planned = Check.PlannedAt(time);
        var typical = Math.Sqrt(planned.Average(wave => wave.Amplitude.Power()));
        return Array.ConvertAll(planned, wave =>
            wave.Amplitude == 0 ? wave with { Amplitude = typical > 0 ? typical : 1 } : wave
        );
    }
}
