using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using ExcelDataReader;

namespace SirGpu.Data;

/// <summary>Reads one sheet of an Excel workbook as cells of text.</summary>
internal static class Workbook
{
    public static CellGrid Read(string path, ArraySegment<byte> bytes, TableOptions options, List<string> warnings)
    {
        TableFormat? format = options.Format;
        try
        {
            RefuseIfTooLarge(path, bytes);

            // ExcelDataReader asks for Windows-1252 whatever the file.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(Open(bytes));
            List<string> sheets = [];
            do
            {
                sheets.Add(reader.Name);
                bool isWanted = format?.Sheet is { } wanted ? Names.Same(wanted, reader.Name) : reader.VisibleState is null or "visible";
                if (isWanted && ReadSheet(path, reader) is { RowCount: > 0 } grid)
                {
                    if (format?.Sheet is null && reader.ResultsCount > 1)
                    {
                        warnings.Add($"{path}: of {reader.ResultsCount} sheets, {Names.Quote(reader.Name)} is read.{(options.HowToSay("sheet NAME") is { } setting ? $" {setting} chooses another." : "")}");
                    }

                    return grid;
                }
            }
            while (reader.NextResult());

            throw new InputException(format?.Sheet is { } sheet
                ? $"{path} has no sheet '{sheet}' with anything in it. {Suggestions.For(sheet, sheets.Where(name => !Names.Same(name, sheet)))}"
                : $"{path} is empty. It should hold a table.");
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // A damaged workbook fails with whatever its zip, XML or cell reader happens to throw.
            throw new InputException($"{path} cannot be read as a workbook: it is damaged, locked or of another kind. Save it as .xlsx or CSV.", error);
        }
    }

    private static MemoryStream Open(ArraySegment<byte> bytes) => new(bytes.Array!, bytes.Offset, bytes.Count, writable: false);

    private static void RefuseIfTooLarge(string path, ArraySegment<byte> bytes)
    {
        if (bytes[0] == 'P')
        {
            using var archive = new ZipArchive(Open(bytes));
            if (archive.Entries.Sum(entry => entry.Length) > TextFile.MaxBytes)
            {
                throw TooLarge(path);
            }
        }
    }

    private static InputException TooLarge(string path) =>
        new($"{path} unpacks to more than the limit of {TextFile.MaxBytes >> 20} MB. Save the sheet that you need as CSV.");

    private static CellGrid ReadSheet(string path, IExcelDataReader reader)
    {
        if ((long)reader.RowCount * reader.FieldCount > CellGrid.MaxCells)
        {
            throw new InputException($"{path}: the sheet is past the limit of {CellGrid.MaxCells} cells. Keep only the part that you need.");
        }

        var text = new StringBuilder();
        List<int> starts = [];
        int width = reader.FieldCount;
        while (width > 0 && reader.Read())
        {
            for (int column = 0; column < width; column++)
            {
                starts.Add(text.Length);
                text.Append(TextOf(reader, column)).Append(CellGrid.NoSeparator);

                // Cells share their strings in the file, so a small one can stand for any amount of text.
                if (text.Length > TextFile.MaxBytes / sizeof(char))
                {
                    throw TooLarge(path);
                }
            }
        }

        int rows = starts.Count / Math.Max(width, 1);
        var grid = new CellGrid(path, text.ToString(), CellGrid.NoSeparator, rows, starts.Count);
        starts.Add(text.Length);
        for (int row = 0; row < rows; row++)
        {
            grid.Add(row + 1, CollectionsMarshal.AsSpan(starts).Slice(row * width, width), starts[(row + 1) * width] - 1);
        }

        return grid;
    }

    private static string TextOf(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) switch { null => "", CellError.NA => "#N/A", var error => $"#{error}!" },
        DateTime date => DateText.Format(date),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
