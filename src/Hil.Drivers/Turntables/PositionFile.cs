using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Transports;
using static System.FormattableString;

namespace Hil.Drivers.Turntables;

/// <summary>
/// The JSON file that keeps a turntable's position from one program to the next. The lock on the device guards it.
/// </summary>
internal sealed partial class PositionFile(string device, string path)
{
    private const string FolderVariable = "HIL_STATE_DIR";
    private const int MostBytes = 1 << 16;

    // A field that is missing must not be read as zero.
    private static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>Null for a twin, which begins at zero every time and whose port is soon another's.</summary>
    public static async Task<PositionFile?> FindAsync(Connection connection, CancellationToken cancellationToken)
    {
        if (TwinSerial().IsMatch(connection.Identity.Serial))
        {
            return null;
        }

        var options = connection.Options;
        var key = await DeviceLock
            .KeyAsync(VisaResource.Parse(options.Resource), options.Timeout, cancellationToken)
            .ConfigureAwait(false);
        var name = Invariant($"turntable-{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(key)):x16}.json");
        return new PositionFile(options.Name, Path.Combine(options.StateFolder ?? DefaultFolder(), name));
    }

    /// <summary>Null if the table has never been recorded.</summary>
    public PositionRecord? Read(string board)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        var unreadable = new PositionRecord(board, default, default, default, null, PositionLoss.RecordUnreadable);
        try
        {
            var record = JsonSerializer.Deserialize<PositionRecord>(TextFile.Read(path, MostBytes), Format)
                ?? unreadable;
            return record.Board == board ? record : record with { Board = board, Loss = PositionLoss.OtherBoard };
        }
        catch (Exception e) when (e is JsonException or InputException)
        {
            return unreadable;
        }
    }

    public void Write(PositionRecord record)
    {
        try
        {
            TextFile.Write(path, JsonSerializer.Serialize(record, Format));
        }
        catch (InputException e)
        {
            throw new DeviceException(
                device,
                $"its position cannot be recorded in {path}: {e.InnerException?.Message.TrimEnd('.')}.",
                e,
                $"Make that folder writable, or name another in the environment variable {FolderVariable}."
            );
        }
    }

    private static string DefaultFolder()
    {
        if (Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } folder)
        {
            return folder;
        }

        var applicationData = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.Combine(applicationData, "hil");
    }

    [GeneratedRegex("^SIM[0-9]+(-[0-9]+)?$")]
    private static partial Regex TwinSerial();
}
