using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Results;

/// <summary>Reads and writes a calibration as JSON.</summary>
public static class CalibrationFile
{
    /// <summary>The version of a calibration that every release can read.</summary>
    public const int FormatVersion = 1;

    /// <summary>
    /// The version of one that needs another layout or feed, coupling by position, or a model of the bench.
    /// </summary>
    public const int NewestFormatVersion = 2;
    private const long MaxBytes = 200_000_000;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters =
        {
            new ComplexConverter(),
            new PerMetreConverter(),
            new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false),
        },
    };

    /// <summary>Reads a calibration from a file.</summary>
    public static SurfaceCalibration Read(string path) => Parse(TextFile.Read(path, MaxBytes), path);

    /// <summary>Writes a calibration to a file, in the oldest format that can hold it.</summary>
    public static void Write(string path, SurfaceCalibration calibration) => TextFile.Write(path, ToJson(calibration));

    /// <summary>The text that <see cref="Write"/> would store.</summary>
    public static string ToJson(SurfaceCalibration calibration)
    {
        var surface = StoredSurface.Of(calibration.Surface);
        var suitsFirst = surface.SuitsFirstFormat() && calibration.Fits.All(fit => fit.Coefficients.SuitsFirstFormat());
        var fits = calibration.Fits.Select(fit => new StoredFit(fit.Frequency.Hertz, fit.Summary, fit.Coefficients));
        var version = suitsFirst ? FormatVersion : NewestFormatVersion;
        var stored = new StoredCalibration(
            version,
            calibration.Device,
            calibration.Time,
            calibration.Conditions,
            surface,
            [.. fits]
        );
        return JsonSerializer.Serialize(stored, Options) + "\n";
    }

    /// <summary>Reads a calibration from the text of its file.</summary>
    /// <param name="source">What messages call the text.</param>
    public static SurfaceCalibration Parse(string json, string source)
    {
        try
        {
            RequireKnownVersion(json, source);

            var stored = JsonSerializer.Deserialize<StoredCalibration>(json, Options)!;
            var surface = stored.Surface.ToSurface();
            if (stored.Fits.Length == 0 || !stored.Fits.All(fit => IsIntact(fit, surface)))
            {
                throw new InputException(
                    $"{source}: the calibration is damaged: "
                        + $"its coefficients do not suit {SurfaceCalibration.Describe(surface)}."
                );
            }

            var fits = stored.Fits.Select(fit => new FrequencyFit(
                surface,
                Frequency.FromHertz(fit.FrequencyHz),
                fit.Coefficients,
                fit.Summary
            ));
            return new SurfaceCalibration(surface, [.. fits])
            {
                Device = stored.Device,
                Time = stored.Time,
                Conditions = stored.Conditions,
                Source = source,
            };
        }
        catch (Exception e) when (e is JsonException or ArgumentException)
        {
            throw new InputException(
                $"{source}: this is not a calibration file, or it is damaged: {e.Message.ReplaceLineEndings(" ")}",
                e
            );
        }
    }

    private static void RequireKnownVersion(string json, string source)
    {
        var version = JsonSerializer.Deserialize<Versioned>(json, Options)?.FormatVersion;
        if (version > NewestFormatVersion)
        {
            throw new InputException(
                Invariant($"{source}: its format version is {version}, ")
                    + Invariant($"newer than the {NewestFormatVersion} that this program reads; update HilTestbed.")
            );
        }

        if (version is not (FormatVersion or NewestFormatVersion))
        {
            throw new InputException($"{source}: this is not a calibration file; it has no known format_version.");
        }
    }

    private static bool IsIntact(StoredFit? fit, Surface surface) =>
        fit?.FrequencyHz > 0
        && fit.Coefficients.Suits(surface)
        && fit.Summary.FeederUncertainty.Count == surface.ElementCount;

    private sealed record Versioned(int? FormatVersion = null);

    private sealed record StoredCalibration(
        int FormatVersion,
        string? Device,
        DateTimeOffset? Time,
        IReadOnlyDictionary<string, string> Conditions,
        StoredSurface Surface,
        StoredFit[] Fits
    );

    private sealed record StoredFit(double FrequencyHz, FitSummary Summary, Coefficients Coefficients);

    private sealed class ComplexConverter : JsonConverter<Complex>
    {
        public override Complex Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var parts = JsonSerializer.Deserialize<double[]>(ref reader, options);
            if (parts is not [var re, var im] || !double.IsFinite(re + im))
            {
                throw new JsonException();
            }

            return new Complex(re, im);
        }

        public override void Write(Utf8JsonWriter writer, Complex value, JsonSerializerOptions options) =>
            writer.WriteRawValue(Invariant($"[{value.Real}, {value.Imaginary}]"));
    }

    private sealed class PerMetreConverter : JsonConverter<ReciprocalLength>
    {
        public override ReciprocalLength Read(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) => ReciprocalLength.FromInverseMeters(reader.GetDouble());

        public override void Write(Utf8JsonWriter writer, ReciprocalLength value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.InverseMeters);
    }
}
