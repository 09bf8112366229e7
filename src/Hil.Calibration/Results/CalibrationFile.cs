using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Results;

/// <summary>A calibration as JSON.</summary>
public static class CalibrationFile
{
    public const int FormatVersion = 1;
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

    public static SurfaceCalibration Read(string path) => Parse(TextFile.Read(path, MaxBytes), path);

    public static void Write(string path, SurfaceCalibration calibration) => TextFile.Write(path, ToJson(calibration));

    public static string ToJson(SurfaceCalibration calibration)
    {
        var s = calibration.Surface;
        var surface = new StoredSurface(
            s.Columns,
            s.Rows,
            s.Pitch.Meters,
            s.Wavelength.Meters,
            s.Levels,
            s.Feed.X.Meters,
            s.Feed.Y.Meters,
            s.GuidedWavenumber,
            s.GuidedAttenuation
        );
        var fits = calibration.Fits.Select(fit => new StoredFit(fit.Frequency.Hertz, fit.Summary, fit.Coefficients));
        return JsonSerializer.Serialize(
                new Stored(FormatVersion, calibration.Device, calibration.Time, calibration.Conditions, surface, [.. fits]),
                Options
            ) + "\n";
    }

    /// <param name="source">What messages call the text.</param>
    public static SurfaceCalibration Parse(string json, string source)
    {
        try
        {
            var version = JsonSerializer.Deserialize<Versioned>(json, Options)?.FormatVersion;
            if (version != FormatVersion)
            {
                throw new InputException(
                    version > FormatVersion
                        ? Invariant(
                            $"{source}: its format version is {version}, newer than the {FormatVersion} that this program reads; update HilTestbed."
                        )
                        : $"{source}: this is not a calibration file; it has no known format_version."
                );
            }

            var stored = JsonSerializer.Deserialize<Stored>(json, Options)!;
            var surface = stored.Surface.ToSurface();
            if (
                stored.Fits.Length == 0
                || !stored.Fits.All(fit =>
                    fit?.FrequencyHz > 0 && fit.Coefficients.Suits(surface) && fit.Summary.FeederUncertainty.Count == surface.ElementCount
                )
            )
            {
                throw new InputException(
                    $"{source}: the calibration is damaged: its coefficients do not suit {SurfaceCalibration.Describe(surface)}."
                );
            }

            var fits = stored.Fits.Select(fit => new FrequencyFit(surface, Frequency.FromHertz(fit.FrequencyHz), fit.Coefficients, fit.Summary));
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
            throw new InputException($"{source}: this is not a calibration file, or it is damaged: {e.Message.ReplaceLineEndings(" ")}", e);
        }
    }

    private sealed record Versioned(int? FormatVersion = null);

    private sealed record Stored(
        int FormatVersion,
        string? Device,
        DateTimeOffset? Time,
        IReadOnlyDictionary<string, string> Conditions,
        StoredSurface Surface,
        StoredFit[] Fits
    );

    private sealed record StoredFit(double FrequencyHz, FitSummary Summary, Coefficients Coefficients);

    private sealed record StoredSurface(
        int Columns,
        int Rows,
        double Pitch,
        double Wavelength,
        int? Levels,
        double FeedX,
        double FeedY,
        ReciprocalLength GuidedWavenumber,
        ReciprocalLength GuidedAttenuation
    )
    {
        public Surface ToSurface() =>
            new(
                Columns,
                Rows,
                Length.FromMeters(Pitch),
                Length.FromMeters(Wavelength),
                Levels,
                (Length.FromMeters(FeedX), Length.FromMeters(FeedY)),
                GuidedWavenumber,
                GuidedAttenuation
            );
    }

    private sealed class ComplexConverter : JsonConverter<Complex>
    {
        public override Complex Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize<double[]>(ref reader, options) is [var re, var im] && double.IsFinite(re + im)
                ? new Complex(re, im)
                : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, Complex value, JsonSerializerOptions options) =>
            writer.WriteRawValue(Invariant($"[{value.Real}, {value.Imaginary}]"));
    }

    private sealed class PerMetreConverter : JsonConverter<ReciprocalLength>
    {
        public override ReciprocalLength Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            ReciprocalLength.FromInverseMeters(reader.GetDouble());

        public override void Write(Utf8JsonWriter writer, ReciprocalLength value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.InverseMeters);
    }
}
