using SirGpu.Data;

namespace SirGpu.Language;

/// <summary>
/// Matches a table to a grouped name by label. A long table has a column of labels for each index and a column of
/// values. A matrix has the first index down its first column and the second along its header.
/// </summary>
internal sealed class LabelledTable(Table table, Symbol symbol, FileContent file, bool replacesWritten)
{
    private const int MostNamed = 5;

    private readonly Group[] groups = symbol.Groups;
    private readonly double?[] values = new double?[symbol.Count];

    /// <summary>The column that the model asks for, or else one named after the declaration or "value".</summary>
    public static int? NamedValueColumn(Table table, Symbol symbol, FileContent file) =>
        file.Column is null ? table.FindColumn(symbol.Name) ?? table.FindColumn("value") : table.Column(file.Column);

    public double[] Values()
    {
        if (IsMatrix())
        {
            ReadMatrix();
        }
        else
        {
            ReadLong();
        }

        if (file.Default is null && Array.IndexOf(values, null) >= 0)
        {
            IEnumerable<string> missing = Enumerable.Range(0, values.Length).Where(member => values[member] is null).Select(symbol.MemberName);
            throw new InputException($"{table.Path} has no value for {Listed(missing)}. Fill in the table, or write 'default 0' after the file's name.");
        }

        return Array.ConvertAll(values, value => value ?? file.Default ?? 0);
    }

    private static string Listed(IEnumerable<string> names)
    {
        string[] first = [.. names.Take(MostNamed + 1)];
        return string.Join(", ", first.Take(MostNamed).Select(name => Names.Quote(name))) + (first.Length > MostNamed ? " and others" : "");
    }

    private bool IsMatrix()
    {
        if (groups.Length != 2 || file.Column is not null)
        {
            return false;
        }

        // A matrix with wrong labels, or with none, is still taken for one, so that the error speaks of them.
        bool lacksLabels = NumberText.IsNumber(table.Header[0]) && groups[0].Find(table.Header[0]) < 0;
        return table.Header.Skip(1).Any(name => groups[1].Find(name) >= 0)
            || ((table.ColumnCount != 3 || lacksLabels) && NamedValueColumn(table, symbol, file) is null);
    }

    private void ReadMatrix()
    {
        if (table.Header.All(name => NumberText.IsNumber(name)) && table.Header.Skip(1).Any(name => groups[1].Find(name) < 0))
        {
            throw new InputException($"{table.HeaderPlace}: the matrix has no labels. Add a first row with those of '{groups[1].Name}', and a first column with those of '{groups[0].Name}'.");
        }

        int[] rows = RowPositions(0, groups[0]);
        int[] columns = Positions([.. table.Header.Skip(1)], groups[1], _ => table.HeaderPlace, "columns");
        RefuseRepeats(rows, table.Place, position => groups[0].Labels[position]);
        RefuseRepeats(columns, _ => table.HeaderPlace, position => groups[1].Labels[position]);
        for (int column = 0; column < columns.Length; column++)
        {
            double?[] numbers = table.Numbers(column + 1);
            for (int row = 0; row < rows.Length; row++)
            {
                values[(rows[row] * groups[1].Size) + columns[column]] = numbers[row];
            }
        }
    }

    private void ReadLong()
    {
        int[] labelColumns = LabelColumns();
        int[] members = new int[table.RowCount];
        for (int i = 0; i < groups.Length; i++)
        {
            int[] positions = RowPositions(labelColumns[i], groups[i]);
            for (int row = 0; row < members.Length; row++)
            {
                members[row] = (members[row] * groups[i].Size) + positions[row];
            }
        }

        RefuseRepeats(members, table.Place, symbol.MemberName);
        double?[] numbers = table.Numbers(ValueColumn(labelColumns));
        for (int row = 0; row < members.Length; row++)
        {
            values[members[row]] = numbers[row];
        }
    }

    /// <summary>The columns named after the groups if all are, else the first ones.</summary>
    private int[] LabelColumns()
    {
        if (table.ColumnCount <= groups.Length)
        {
            throw new InputException($"{table.Path} has {table.ColumnCount} column(s), but {symbol.Shape} needs {groups.Length + 1}: the labels, then the values.");
        }

        int[] named = [.. groups.Select(group => table.FindColumn(group.Name)).OfType<int>().Distinct()];
        return named.Length == groups.Length ? named : [.. Enumerable.Range(0, groups.Length)];
    }

    private int ValueColumn(int[] labelColumns)
    {
        int[] others = [.. Enumerable.Range(0, table.ColumnCount).Except(labelColumns)];
        int[] candidates = others.Length == 1 ? others : Array.FindAll(others, column => Enumerable.Range(0, table.RowCount).Any(row => NumberText.IsNumber(table.Span(row, column))));
        return file.Column is null && candidates is [int only] ? only : NamedValueColumn(table, symbol, file) ?? throw new InputException(
            $"{table.Path} has several columns that could hold '{symbol.Name}': {Listed(others.Select(column => table.Header[column]))}. Name it '{symbol.Name}', or write 'column NAME' after the file's name.");
    }

    private int[] RowPositions(int column, Group group) => group.Find(table.Header[column]) < 0
        ? Positions([.. Enumerable.Range(0, table.RowCount).Select(row => table.Text(row, column))], group, table.Place, "rows")
        : throw new InputException($"{table.HeaderPlace}: the table starts with the label {Names.Quote(table.Header[column])}. Add a row of column names above it.");

    private int[] Positions(string[] labels, Group group, Func<int, string> place, string lines)
    {
        int[] positions = Array.ConvertAll(labels, group.Find);
        int stranger = Array.IndexOf(positions, -1);
        string[] lacking = [.. group.Labels.Except(labels)];
        if (stranger < 0 && (lacking.Length == 0 || file.Default is not null))
        {
            return positions;
        }

        string[] strangers = [.. labels.Except(group.Labels)];
        string extra = strangers.Length > 0 ? $" Not in the group: {Listed(strangers)}." : "";
        string absent = lacking.Length > 0 ? $" Not in the table: {Listed(lacking)}." : "";
        string remedy = stranger >= 0 && Suggestions.Nearest(strangers[0], lacking) is { } nearest ? $"Is {Names.Quote(strangers[0])} meant to be '{nearest}'?"
            : replacesWritten ? $"Give files with the same labels for '{group.Name}' and for every table over it, each as NAME=FILE."
            : "Use the same labels in both.";
        throw new InputException(
            $"{(stranger < 0 ? table.Path : place(stranger))}: the {labels.Distinct().Count()} labels of the {lines} do not match the {group.Size} of the group '{group.Name}'.{extra}{absent} {remedy}");
    }

    private static void RefuseRepeats(int[] positions, Func<int, string> place, Func<int, string> name)
    {
        HashSet<int> seen = [];
        int repeat = Array.FindIndex(positions, position => !seen.Add(position));
        if (repeat >= 0)
        {
            throw new InputException($"{place(repeat)}: {Names.Quote(name(positions[repeat]))} stands in the table twice. Keep one of the two.");
        }
    }
}
